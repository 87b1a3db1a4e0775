import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../../api/errors';
import { CallError } from '../../../contract/client';
import { callError } from '../../../contract/transport/failures';
import { decodeText } from '../../kernel/text';
import type { RuntimeContext } from '../context';
import { logAs } from '../logging';
import type { Invocation } from '../shell/command';
import type { Caller, Runtime } from '../thread';
import { examplesFolder } from './sources';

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

/** Deploys the first version of the example package and sets the demo up, unless a version of it is installed. */
export async function loadExamples(context: RuntimeContext, run: Runtime['call'], caller: Caller): Promise<number[]> {
  const call = ((name, input) => run(name, input, caller)) as Invocation['call'];
  const [first] = await call('deployments.examples', {});
  if (!first) throw callError('NOT_FOUND', 'The examples have not been built.', 'Run "npm run build".');
  const installed = async () => (await call('deployments.list', {})).packages.find(({ name }) => name === first.name);
  if (!(await installed())) {
    const { id } = await call('deployments.stage', { kind: 'url', url: first.url });
    const { record, failure } = await call('deployments.install', { id });
    if (failure) throw new CallError(failure);
    if (record) await runSetup(context, run, caller);
  }
  const deployed = (await installed())?.bundles.flatMap(({ id }) => id ?? []) ?? [];
  const besides = context.kernel.table.all().filter(({ location }) => location.startsWith('example:'));
  return [...deployed, ...besides.map(({ id }) => id)];
}
