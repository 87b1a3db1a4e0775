import { basename, join } from 'node:path';
import { CallError } from '../../../contract/client';
import { bundlesIn, readArtifact } from '../../kernel/content';
import type { RuntimeContext } from '../context';
import type { Caller } from '../thread';
import { commit } from './commit';
import type { Stage } from './stage';

/** Installs and starts those of the examples that are not installed. Gives the ids of all. */
export async function loadExamples(context: RuntimeContext, stage: Stage, caller: Caller): Promise<number[]> {
  const { table } = context.kernel;
  // Their locations name no folder, so they stay the same when Mortise moves or is upgraded.
  const examples = bundlesIn({ path: join(context.options.home, 'out', 'examples') }).map(({ path }) => ({
    name: basename(path),
    location: `example:${basename(path)}`,
    read: () => readArtifact({ path }),
  }));
  const staged = await stage.addAll(
    examples.filter(({ location }) => !table.at(location)),
    caller,
  );
  const outcomes = await commit(context, stage, { items: staged.filter(({ bundle }) => bundle), start: true });
  const failure = [...staged, ...outcomes].find((outcome) => outcome.failure)?.failure;
  if (failure) throw new CallError(failure);
  return examples.flatMap(({ location }) => table.at(location)?.id ?? []);
}
