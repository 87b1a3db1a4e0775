import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { startFramework, temporaryFolder } from './support/framework';

const cwd = join(import.meta.dirname, '..');

it('type-checks the examples against the API', () => {
  const args = ['node_modules/typescript/bin/tsc', '-p', 'resources/examples'];
  expect(spawnSync(process.execPath, args, { cwd, encoding: 'utf8' })).toMatchObject({ stdout: '', status: 0 });
});

it('runs the example plant', async () => {
  const out = temporaryFolder();
  execFileSync(process.execPath, ['scripts/build-examples.js', out], { cwd });
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const { context, logs, errors } = await startFramework();
  for (const name of readdirSync(out)
    .filter((file) => file.endsWith('.jar'))
    .sort()) {
    const bundle = await context.installBundle(name, readFileSync(join(out, name)));
    if (!bundle.getHeaders().get('Fragment-Host')) await bundle.start();
  }
  expect(logs).toContain('boiler.temperature is read from: Main thermometer');
  expect(logs.at(-1)).toMatch(/^boiler.temperature [78]\d\.\d °C, tank.level \d\d\.\d %, pump.pressure \d\.\d bar$/);

  const controller = context.getBundle('70-controller.jar')!;
  const { readLimits } = (await controller.loadModule('./limits.js')) as {
    readLimits(of: object): Map<string, object>;
  };
  expect(readLimits(controller).get('boiler.temperature')).toMatchObject({ high: 87 });

  logs.length = 0;
  await context.getBundle('30-boiler.jar')!.stop();
  vi.advanceTimersByTime(2_000);
  await context.getBundle('31-boiler-spare.jar')!.stop();
  vi.advanceTimersByTime(2_000);
  await context.getBundle('30-boiler.jar')!.start();
  vi.advanceTimersByTime(2_000);
  expect(logs.filter((line) => /read from|no sensor/.test(line))).toEqual([
    'boiler.temperature is read from: Spare thermometer',
    'boiler.temperature has no sensor',
    'boiler.temperature is read from: Main thermometer',
  ]);
  expect(errors).toEqual([]);
});
