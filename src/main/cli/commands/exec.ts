import type { Command } from 'commander';
import type { Output } from '../../../contract';
import { failureOf } from '../../../contract/transport/failures';
import type { LinkClient } from '../../../contract/transport/link-client';
import { splitWords } from '../../runtime/shell/words';
import { toJson } from '../../server/json';
import { folder, supervisorOptions, withLimitFlags, type RuntimeFlags } from '../../server/options';
import { readPassword } from '../password';
import { type Reached, reachRuntime } from '../reach-runtime';
import { printError } from '../report';

type Flags = RuntimeFlags & { json?: boolean; user?: string };

/** `user passwd USER` without its password, which then stays out of the arguments and the shell's history. */
function userToAskFor(line: string): string | undefined {
  if (!/^\s*user\s+passwd\s/.test(line)) return undefined;
  const [, , user, ...rest] = splitWords(line);
  return rest.length === 0 ? user : undefined;
}

async function runLine(client: LinkClient, line: string): Promise<Output<'shell.run'>> {
  const name = userToAskFor(line);
  if (name === undefined) return client.call('shell.run', { line, cwd: process.cwd() });
  const password = await readPassword('MORTISE_NEW_PASSWORD', 'New password: ', true);
  return { json: await client.call('users.setPassword', { name, password }), text: `Set the password of ${name}.` };
}

async function signIn(client: LinkClient, user: string): Promise<void> {
  const password = await readPassword('MORTISE_PASSWORD', `Password of ${user}: `);
  client.present((await client.call('session.signIn', { user, password })).token);
}

async function exec(lines: string[], flags: Flags): Promise<void> {
  let runtime: Reached | undefined;
  try {
    runtime = await reachRuntime(supervisorOptions(flags));
    if (flags.user !== undefined) await signIn(runtime.client, flags.user);
    for (const line of lines) {
      const { text, json } = await runLine(runtime.client, line);
      if (flags.json) console.log(toJson(json));
      else if (text !== '') console.log(text.replace(/\n$/, ''));
    }
  } catch (error) {
    if (flags.json) console.log(toJson({ failure: failureOf(error) }));
    printError(error);
    process.exitCode = 1;
  }
  // If the runtime has gone, the session ends by expiring.
  if (flags.user !== undefined) await runtime?.client.call('session.signOut', {}).catch(() => undefined);
  await runtime?.release();
}

export function register(program: Command): void {
  const command = program
    .command('exec')
    .description('run shell lines on a runtime, which is booted and stopped unless it is running')
    .argument('<line...>', 'shell lines, each in quotes; the line "help" lists the commands')
    .requiredOption('--storage <dir>', "the runtime's folder", folder)
    .option('--user <name>', 'sign in, with the password in MORTISE_PASSWORD or from a prompt')
    .option('--json', 'print one line of JSON for each');
  withLimitFlags(command).action(exec);
}
