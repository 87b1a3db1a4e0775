// Two versions of an application that has every kind of part, and what a runtime looks like with each.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { startRuntime } from '../../support/runtime';
import { bundle, customizer, dp, items, resource } from './packages';

/** Writes each resource, at once, into the data area of the bundle `app`. Its own area says what it has committed. */
export const CUSTOMIZER = `
  import { writeFile } from 'node:fs/promises';
  export function start(context) {
    let session;
    const processor = {
      begin: (given) => (session = given),
      process(name, bytes) {
        const folder = session.getDataFile(session.getSourceDeploymentPackage().getBundle('app'));
        return writeFile(folder + '/' + name, bytes);
      },
      dropped() {}, dropAllResources() {}, prepare() {}, rollback() {},
      commit: () => writeFile(context.getDataFile('committed'), String(session.getSourceDeploymentPackage().getVersion())),
    };
    context.registerService('org.osgi.service.deploymentadmin.spi.ResourceProcessor', processor, { 'service.pid': 'files' });
  }`;

const KEEPS_DATA = `
  import { writeFile } from 'node:fs/promises';
  export const start = (context) => writeFile(context.getDataFile('kept'), 'data');`;

export const dashboard = (title: string, ...thresholds: string[]) => ({
  format: 1,
  id: 'board',
  title,
  tiles: [{ kind: 'line', x: 0, y: 0, w: 6, h: 4, series: [{ variable: 'sensor/value' }] }],
  thresholds: thresholds.map((name) => ({ name, variable: 'sensor/value', condition: 'above', value: 5 })),
});

export const VERSION_1 = dp('suite@1', [
  customizer(bundle('tool@1', CUSTOMIZER)),
  bundle('app@1'),
  bundle('old', KEEPS_DATA),
  resource('schema', 'files', 'one'),
  items('configurations', { app: { level: 1 }, old: { level: 1 } }),
  items('wires', { main: { producer: 'sensor', consumer: 'old' } }),
  items('dashboards', dashboard('One', 'high')),
]);

export const VERSION_2 = dp('suite@2', [
  customizer(bundle('tool@1', CUSTOMIZER)),
  bundle('app@2'),
  bundle('new'),
  resource('schema', 'files', 'two'),
  items('configurations', { app: { level: 2 }, new: { level: 2 } }),
  items('wires', { main: { producer: 'sensor', consumer: 'new' } }),
]);

export async function stateOf({ call, storage }: Pick<Awaited<ReturnType<typeof startRuntime>>, 'call' | 'storage'>) {
  const dataOf = (id: number) => {
    const folder = join(storage, 'data', String(id));
    return (existsSync(folder) ? readdirSync(folder) : []).map((name) => `${name}=${readFileSync(join(folder, name))}`);
  };
  const { packages } = await call('deployments.list', {});
  return {
    packages: packages.map(({ name, version }) => `${name} ${version}`),
    owned: packages.flatMap(({ resources }) => resources.flatMap(({ items }) => items.map(({ key }) => key))).sort(),
    bundles: (await call('bundles.list', {}))
      .slice(1)
      .map(({ id, label, version, state }) => [id, label, version, state, ...dataOf(id)].join(' ')),
    configurations: (await call('configurations.list', {}))
      .map(({ pid, properties }) => `${pid} ${properties[0]!.text}`)
      .sort(),
    wires: (await call('wires.list', {})).wires.map(({ pid, consumer }) => `${pid} ${consumer}`),
    dashboards: (await call('dashboards.list', {})).dashboards.map(({ title }) => title),
    thresholds: (await call('thresholds.list', {})).map(({ threshold }) => threshold.name),
  };
}

/** An operator has stopped `app`. */
export const WHOLE_1 = {
  packages: ['suite 1.0.0'],
  owned: ['app', 'board', 'high', 'main', 'old'],
  bundles: ['1 tool 1.0.0 ACTIVE committed=1.0.0', '2 app 1.0.0 RESOLVED schema=one', '3 old 1.0.0 ACTIVE kept=data'],
  configurations: ['app 1', 'old 1'],
  wires: ['main old'],
  dashboards: ['One'],
  thresholds: ['high'],
};

export const WHOLE_2 = {
  packages: ['suite 2.0.0'],
  owned: ['app', 'main', 'new'],
  bundles: ['1 tool 1.0.0 ACTIVE committed=2.0.0', '2 app 2.0.0 ACTIVE schema=two', '4 new 1.0.0 ACTIVE'],
  configurations: ['app 2', 'new 2'],
  wires: ['main new'],
  dashboards: [],
  thresholds: [],
};
