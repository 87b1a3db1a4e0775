import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { callError, failureOf } from '../../../contract/transport/failures';
import { toJson } from '../../server/json';
import { folder, supervisorOptions, withLimitFlags, type RuntimeFlags } from '../../server/options';
import { printOutput, runLine } from '../lines';
import { type Reached, reachRuntime } from '../reach-runtime';
import { printError } from '../report';
import { type Account, accountOf, userOption } from '../sign-in';

type Flags = RuntimeFlags & { json?: boolean; user?: string };

/** `exec install a.jar` is two lines, of which the first fails. */
function withQuotingHint(error: unknown, [line = '', ...later]: readonly string[]): unknown {
  const { code, message, remedy } = failureOf(error);
  if (code !== 'BAD_REQUEST' || later.length === 0 || /\s/.test(line)) return error;
  const hint = 'Each argument is a line of its own: put the words of one line in quotes.';
  return callError(code, message, [remedy, hint].filter(Boolean).join('\n'));
}

async function exec(lines: string[], flags: Flags): Promise<void> {
  const isNew = !existsSync(flags.storage);
  let account: Account | undefined;
  let runtime: Reached | undefined;
  try {
    account = await accountOf(flags.user);
    runtime = await reachRuntime(supervisorOptions(flags));
    // Someone who has mistyped the folder would otherwise think that its bundles are gone.
    if (isNew && process.stderr.isTTY) console.error(`mortise: Made a new runtime in ${flags.storage}.`);
    await account?.signIn(runtime.client);
    for (const [index, line] of lines.entries()) {
      const { text, json } = await runLine(runtime.client.call, line).catch((error: unknown) => {
        throw withQuotingHint(error, lines.slice(index));
      });
      printOutput(flags.json ? toJson(json) : text);
    }
  } catch (error) {
    if (flags.json) console.log(toJson({ failure: failureOf(error) }));
    printError(error);
    process.exitCode = 1;
  }
  if (runtime) await account?.signOut(runtime.client);
  await runtime?.release();
}

export function register(program: Command): void {
  const command = program
    .command('exec')
    .description('run shell lines on a runtime, which is booted and stopped unless it is running')
    .argument('<line...>', 'shell lines, each in quotes; the line "help" lists the commands')
    .requiredOption('--storage <dir>', "the runtime's folder", folder)
    .addOption(userOption())
    .option('--json', 'print one line of JSON for each');
  withLimitFlags(command).action(exec);
}
