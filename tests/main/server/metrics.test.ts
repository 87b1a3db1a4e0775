import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { jar, writeFolder } from '../../support/archives';
import { serve } from '../../support/cli';

const PUBLISHER = `import { Monitorable, StatusVariable as V } from 'mortise';
  const values = {
    level: () => V.float('level', 'GAUGE', 1.5),
    served: () => V.integer('served', 'CC', 7),
    open: () => V.boolean('open', 'SI', true),
    mode: () => V.string('mode', 'SI', 'a"b\\\\c\\nd'),
    broken: () => { throw new Error('no reading'); },
  };
  export function start(context) {
    const monitorable = { getStatusVariableNames: () => Object.keys(values), getStatusVariable: (id) => values[id]() };
    context.registerService(Monitorable, monitorable, { 'service.pid': 'acme' });
  }`;

it("offers the variables in Prometheus's format, to the token and to a scraper's own", async () => {
  const served = await serve({ env: { MORTISE_METRICS_TOKEN: 'for-scraping' } });
  onTestFinished(async () => void (await served.stop()));
  const get = (token: string, path = '/metrics') =>
    fetch(served.origin + path, { headers: { authorization: `Bearer ${token}` } });
  const bundle = jar({ 'Bundle-SymbolicName': 'acme', 'Bundle-Activator': 'a.js' }, { 'a.js': PUBLISHER });
  const cwd = writeFolder(join(served.storage, 'input'), { 'a.jar': bundle });
  await served.call('shell.run', { line: 'install --start a.jar', cwd });

  const lines = async () =>
    (await (await get(served.token)).text()).split('\n').filter((line) => /acme|TYPE/.test(line));
  await expect
    .poll(async () => (await lines()).filter((line) => !/status_up.* 1$/.test(line)), { timeout: 20_000 })
    .toEqual([
      '# TYPE mortise_status_value gauge',
      'mortise_status_value{monitorable="acme",variable="level"} 1.5',
      'mortise_status_value{monitorable="acme",variable="open"} 1',
      '# TYPE mortise_status_cumulative_total counter',
      'mortise_status_cumulative_total{monitorable="acme",variable="served"} 7',
      '# TYPE mortise_status_info gauge',
      String.raw`mortise_status_info{monitorable="acme",variable="mode",value="a\"b\\c\nd"} 1`,
      '# TYPE mortise_status_up gauge',
      'mortise_status_up{monitorable="acme",variable="broken"} 0',
    ]);
  await served.call('shell.run', { line: 'runtime create other' });
  await expect
    .poll(async () => (await get('for-scraping', '/metrics?runtime=other')).text())
    .toContain('variable="bundles.active"');
  expect(await (await get(served.token, '/metrics?runtime=other')).text()).not.toContain('acme');
  const statuses = await Promise.all([get('wrong'), get('for-scraping'), get('for-scraping', '/api/bundles.list')]);
  expect(statuses.map(({ status }) => status)).toEqual([401, 200, 401]);
});
