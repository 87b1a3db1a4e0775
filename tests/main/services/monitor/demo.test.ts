import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { temporaryFolder } from '../../../support/framework';
import { startRuntime } from '../../../support/runtime';

it("feeds every tile of the demo's home dashboard", async () => {
  const home = temporaryFolder();
  const cwd = join(import.meta.dirname, '../../../..');
  execFileSync(process.execPath, ['scripts/build-examples.js', join(home, 'out/examples')], { cwd });
  const { call } = await startRuntime({ home, demo: true });
  const list = await call('dashboards.list', {});
  const { tiles } = list.dashboards.find(({ id }) => id === list.home)!;
  expect(new Set(tiles.map(({ kind }) => kind)).size).toBe(4);
  const unfed = async () => {
    const fed = (await call('monitor.variables', {}))
      .filter(({ value }) => value !== undefined)
      .map(({ path }) => path);
    return tiles.flatMap(({ series }) => series).filter(({ variable }) => !fed.includes(variable));
  };
  await expect.poll(unfed, { timeout: 20_000 }).toEqual([]);
});
