import { type Command, InvalidArgumentError, Option } from 'commander';
import { MortiseError } from '../../../api';
import { DEFAULT_JAVA_PROFILE, JAVA_PROFILES } from '../../kernel/module/system-bundle';
import { check, type CheckOptions, type Outcome } from '../check/check';
import { toJson } from '../check/json';
import type { TextOptions } from '../check/text';
import { printError } from '../report';

interface Options extends CheckOptions, TextOptions {
  readonly json?: boolean;
  readonly dot?: boolean;
}

function seconds(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('Give a number of seconds above 0.');
  return Number(text);
}

async function format(outcome: Outcome, options: Options): Promise<string> {
  if (options.json) return toJson(outcome);
  if (options.dot) return (await import('../check/dot')).toDot(outcome);
  const colour = process.stdout.isTTY && process.stdout.hasColors();
  return (await import('../check/text')).toText(outcome, options, colour);
}

async function run(paths: string[], options: Options): Promise<void> {
  try {
    const outcome = await check(paths, options);
    // The process ends by itself, and so only once a slow pipe has taken everything.
    process.stdout.write(`${await format(outcome, options)}\n`);
    process.exitCode = outcome.bundles.every(({ state }) => state === 'RESOLVED') ? 0 : 1;
  } catch (error) {
    // A fault in a bundle is part of the outcome. What is left is a fault in the arguments.
    if (!(error instanceof MortiseError)) throw error;
    printError(error);
    process.exitCode = 2;
  }
}

export function register(program: Command): void {
  program
    .command('check')
    .description('resolve bundles without storing them, and explain those that do not resolve')
    .argument('<path...>', 'JARs, bare .MF files, npm packages, unpacked bundles, or folders of them')
    .addOption(new Option('--json', 'print states, wires and root causes as JSON').conflicts('dot'))
    .option('--dot', "print the dependency graph in Graphviz's language")
    .addOption(new Option('--all', 'list every root cause, bundle and warning').conflicts(['json', 'dot']))
    .addOption(new Option('--why <name>', 'explain one bundle, by file or symbolic name').conflicts(['json', 'dot']))
    .addOption(
      new Option('--java <n>', `the Java to resolve against, by default ${DEFAULT_JAVA_PROFILE}`).choices(
        Object.keys(JAVA_PROFILES),
      ),
    )
    .option('--system <file>', "take the system bundle from a manifest or a framework's JAR")
    .option('--timeout <seconds>', 'how long the resolver may search', seconds, 30)
    .addHelpText('after', '\nExit code: 0 if all resolve, 1 if some do not, 2 for misuse.')
    .action(run);
}
