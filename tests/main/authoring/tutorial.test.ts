import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { splitWords } from '../../../src/main/runtime/shell/words';
import { writeFolder } from '../../support/archives';
import { HOME, mortise } from '../../support/cli';
import { temporaryFolder } from '../../support/framework';
import { keepRunning } from './running';

/** `sh` is typed, `ts` is saved under the name that the text last gave, and `text` is what must then be printed. */
function stepsOf(page: string) {
  return [...page.matchAll(/([^]*?)^```(\w+)\n([^]*?)^```$/gm)].map(([, prose, kind, body]) => ({
    kind,
    body: body!,
    lines: body!.trim().split('\n'),
    file: prose!.match(/(?<=`)[\w/.]+\.ts(?=`)/g)?.at(-1),
  }));
}

it("runs the tutorial's own steps", { timeout: 180_000 }, async () => {
  let cwd = temporaryFolder();
  let dev: ReturnType<typeof keepRunning> | undefined;
  let printed = '';
  for (const { kind, body, lines, file } of stepsOf(readFileSync(join(HOME, 'docs/tutorial.md'), 'utf8'))) {
    expect(['sh', 'ts', 'text']).toContain(kind);
    if (kind === 'ts') writeFolder(cwd, { [file!]: body });
    for (const line of kind === 'text' ? lines : []) if (!printed.includes(line)) await dev!.says(line);
    for (const [program, ...args] of kind === 'sh' ? lines.map(splitWords) : []) {
      expect(['cd', 'mortise']).toContain(program);
      if (program === 'cd') cwd = join(cwd, args[0]!);
      else if (args[0] === 'dev') dev = keepRunning(args, { cwd });
      else {
        const outcome = await mortise(args, { cwd });
        expect(outcome, outcome.stdout).toMatchObject({ code: 0, stderr: '' });
        printed = outcome.stdout;
      }
    }
  }

  const json = async (line: string) =>
    JSON.parse((await mortise(['exec', '--storage', '../plant', '--json', line], { cwd })).stdout);
  const [{ variable }] = (await json('dashboard show kettle')).tiles[0].series;
  await expect.poll(async () => JSON.stringify(await json(`monitor history ${variable}`))).toMatch(/\b\d{2}\.\d{3}/);
  expect(dev!.output()).not.toMatch(/ERROR|WARN|warning/);
  const checked = spawnSync(process.execPath, [join(HOME, 'node_modules/typescript/bin/tsc')], {
    cwd,
    encoding: 'utf8',
  });
  expect(checked).toMatchObject({ status: 0, stdout: '' });
});
