import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { messageOf } from '../../../api/errors';
import { CallError } from '../../../contract/client';
import { bundlesIn, readArtifact } from '../../kernel/content';
import { decodeText } from '../../kernel/text';
import type { RuntimeContext } from '../context';
import { logAs } from '../logging';
import type { Caller, Runtime } from '../thread';
import { commit } from './commit';
import { examplesFolder, locationOfFile } from './sources';
import type { Stage } from './stage';

/** A line that fails is logged and spoils no other: what it makes may be left from an earlier time. */
async function runSetup({ options, log, kernel }: RuntimeContext, call: Runtime['call'], caller: Caller) {
  const cwd = examplesFolder(options);
  const folder = join(cwd, 'setup');
  const scripts = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.txt')) : [];
  for (const name of scripts.sort()) {
    const lines = decodeText(readFileSync(join(folder, name))).split(/\r\n?|\n/);
    for (const [index, line] of lines.entries()) {
      await call('shell.run', { line, cwd }, caller).catch((error: unknown) =>
        logAs(log, kernel.system, 'WARN', 'examples', `${name}, line ${index + 1}: ${messageOf(error)}`),
      );
    }
  }
}

/** Installs and starts those of the examples that are not installed; if that is all of them, also sets them up. */
export async function loadExamples(
  context: RuntimeContext,
  stage: Stage,
  call: Runtime['call'],
  caller: Caller,
): Promise<number[]> {
  const { table } = context.kernel;
  const examples = bundlesIn({ path: examplesFolder(context.options) }).map(({ path }) => ({
    name: basename(path),
    location: locationOfFile(context.options, path),
    read: () => readArtifact({ path }),
  }));
  const missing = examples.filter(({ location }) => !table.at(location));
  const staged = await stage.addAll(missing, caller);
  const outcomes = await commit(context, stage.of(caller), {
    items: staged.filter(({ bundle }) => bundle),
    start: true,
  });
  const failure = [...staged, ...outcomes].find((outcome) => outcome.failure)?.failure;
  if (failure) throw new CallError(failure);
  if (missing.length === examples.length) await runSetup(context, call, caller);
  return table.all().flatMap(({ id, location }) => (location.startsWith('example:') ? id : []));
}
