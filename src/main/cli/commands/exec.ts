import type { Command } from 'commander';
import { failureOf } from '../../../contract/transport/failures';
import { toJson } from '../../server/json';
import { folder, supervisorOptions, withLimitFlags, type RuntimeFlags } from '../../server/options';
import { reachRuntime } from '../reach-runtime';
import { printError } from '../report';

type Flags = RuntimeFlags & { json?: boolean };

async function exec(lines: string[], flags: Flags): Promise<void> {
  let release: (() => Promise<void>) | undefined;
  try {
    const runtime = await reachRuntime(supervisorOptions(flags));
    release = runtime.release;
    for (const line of lines) {
      const { text, json } = await runtime.client.call('shell.run', { line, cwd: process.cwd() });
      if (flags.json) console.log(toJson(json));
      else if (text !== '') console.log(text.replace(/\n$/, ''));
    }
  } catch (error) {
    if (flags.json) console.log(toJson({ failure: failureOf(error) }));
    printError(error);
    process.exitCode = 1;
  }
  await release?.();
}

export function register(program: Command): void {
  const command = program
    .command('exec')
    .description('run shell lines on a runtime, which is booted and stopped unless it is running')
    .argument('<line...>', 'shell lines, each in quotes; the line "help" lists the commands')
    .requiredOption('--storage <dir>', "the runtime's folder", folder)
    .option('--json', 'print one line of JSON for each');
  withLimitFlags(command).action(exec);
}
