// Makes a deployment package of what is installed.
import type { Input, Output } from '../../../contract';
import type { PackageContents } from '../../../contract/deployments';
import { callError } from '../../../contract/transport/failures';
import { repack } from '../../kernel/content/repack';
import type { BundleRecord } from '../../kernel/lifecycle/record';
import { byStartOrder } from '../../kernel/lifecycle/start-levels';
import { writeConfigurationFile } from '../configurations/files';
import { recordById } from '../handlers/bundle-rows';
import { refuseSystem } from '../handlers/bundles';
import { type Call, jsonBytes, type WiresFile } from './formats';
import { Header, locationOf } from './manifest';
import { readPackage } from './read-package';
import type { Site } from './site';
import { bundleHeaders, type PackageFile, PROCESSORS, safeName, writePackage } from './write-package';

export async function exportable(
  { kernel }: Site,
  call: Call,
  ids: number[],
): Promise<Output<'deployments.exportable'>> {
  const records = ids.map((id) => recordById(kernel, id));
  const services = records.flatMap(({ bundle }) => bundle.getRegisteredServices());
  const pids = new Set(services.flatMap((reference) => reference.getProperty('service.pid')));
  const configurations = (await call('configurations.list', {})).filter(({ kind }) => kind === 'configuration');
  const { wires } = await call('wires.list', {});
  const { dashboards } = await call('dashboards.list', {});
  const keysOf = (found: {
    configurations: { pid: string }[];
    wires: { pid: string }[];
    dashboards: { id: string }[];
  }) =>
    ({
      configurations: found.configurations.map(({ pid }) => pid).sort(),
      wires: found.wires.map(({ pid }) => pid).sort(),
      dashboards: found.dashboards.map(({ id }) => id).sort(),
    }) satisfies PackageContents;
  return {
    all: keysOf({ configurations, wires, dashboards }),
    related: keysOf({
      configurations: configurations.filter(
        ({ targets, location }) =>
          targets.some(({ bundleId }) => ids.includes(bundleId)) || records.some((one) => one.location === location),
      ),
      wires: wires.filter(({ producer, consumer }) => pids.has(producer) || pids.has(consumer)),
      dashboards: dashboards.filter(({ tiles }) =>
        tiles.some(({ series }) => series.some(({ variable }) => pids.has(variable.split('/')[0]))),
      ),
    }),
  };
}

function chosen<T>(all: readonly T[], keyOf: (one: T) => string, keys: readonly string[], noun: string): T[] {
  return [...new Set(keys)].map((key) => {
    const found = all.find((one) => keyOf(one) === key);
    if (!found) throw callError('NOT_FOUND', `There is no ${noun} "${key}".`);
    return found;
  });
}

const resource = (path: string, processor: string, bytes: Uint8Array): PackageFile => ({
  path,
  bytes,
  headers: [[Header.PROCESSOR, processor]],
});

class Exporter {
  readonly warnings: string[] = [];

  constructor(
    private readonly site: Site,
    private readonly call: Call,
    private readonly records: readonly BundleRecord[],
  ) {}

  /** A bundle goes as it was stored, and so keeps its signatures. */
  async bundles(): Promise<PackageFile[]> {
    const { store } = this.site.kernel;
    const inPlace = new Set(store.loadBundles().flatMap(({ id, path }) => (path === undefined ? [] : id)));
    const files: PackageFile[] = [];
    for (const record of this.records) {
      refuseSystem(record, 'exported');
      const { symbolicName, version } = record.revision;
      if (symbolicName === undefined)
        throw callError('BAD_REQUEST', `Bundle ${record.id} has no symbolic name.`, 'Leave it out.');
      const stem = `bundles/${safeName(symbolicName)}-${String(version)}`;
      files.push({
        path: files.some(({ path }) => path === `${stem}.jar`) ? `${stem}-${record.id}.jar` : `${stem}.jar`,
        headers: bundleHeaders({ symbolicName, version: String(version) }),
        bytes: inPlace.has(record.id) ? await repack(record.generation.content) : store.readArchive(record.id),
      });
    }
    return files;
  }

  async configurations(pids: readonly string[]): Promise<PackageFile[]> {
    const all = (await this.call('configurations.list', {})).filter(({ kind }) => kind === 'configuration');
    const drafts = chosen(all, ({ pid }) => pid, pids, 'configuration').map(
      ({ pid, location, learned, properties }) => {
        for (const { key } of properties.filter(({ text }) => text === undefined))
          this.warnings.push(`The secret ${key} of ${pid} was left out. Set it once the package is deployed.`);
        // In the package, its bundle will have another location.
        const bound = this.records.find((record) => record.location === location)?.revision.symbolicName;
        const place = bound === undefined ? location : locationOf(bound);
        return {
          pid,
          location: learned ? undefined : place,
          properties: properties.filter(({ text }) => text !== undefined),
        };
      },
    );
    const path = 'configurations.json';
    return drafts.length > 0
      ? [resource(path, PROCESSORS.configurations, Buffer.from(writeConfigurationFile(path, drafts)))]
      : [];
  }

  async wires(pids: readonly string[]): Promise<PackageFile[]> {
    const rows = chosen((await this.call('wires.list', {})).wires, ({ pid }) => pid, pids, 'wire');
    const file: WiresFile = Object.fromEntries(
      rows.map(({ pid, producer, consumer, properties }) => [
        pid,
        { producer, consumer, properties: Object.fromEntries(properties.map(({ key, value }) => [key, value])) },
      ]),
    );
    return rows.length > 0 ? [resource('wires.json', PROCESSORS.wires, jsonBytes(file))] : [];
  }

  /** A threshold that two dashboards show goes with the first. */
  async dashboards(ids: readonly string[]): Promise<PackageFile[]> {
    const seen = new Set<string>();
    const files: PackageFile[] = [];
    for (const id of new Set(ids)) {
      const file = await this.call('dashboards.export', { id });
      const thresholds = file.thresholds?.filter(({ name }) => seen.size < seen.add(name).size);
      files.push(resource(`dashboards/${id}.json`, PROCESSORS.dashboards, jsonBytes({ ...file, thresholds })));
    }
    return files;
  }
}

export async function exportPackage(
  site: Site,
  call: Call,
  input: Input<'deployments.export'>,
): Promise<Output<'deployments.export'>> {
  const records = [...new Set(input.bundleIds)].map((id) => recordById(site.kernel, id)).sort(byStartOrder);
  const exporter = new Exporter(site, call, records);
  const headers: [string, string][] = [
    [Header.SYMBOLIC_NAME, input.name],
    [Header.VERSION, input.version],
  ];
  if (input.title) headers.push([Header.NAME, input.title]);
  const bytes = await writePackage(headers, [
    ...(await exporter.bundles()),
    ...(await exporter.configurations(input.configurations)),
    ...(await exporter.wires(input.wires)),
    ...(await exporter.dashboards(input.dashboards)),
  ]);
  // Reading it back refuses whatever a runtime would.
  const { name, version } = await readPackage(bytes);
  return { fileName: `${name}-${version}.dp`, bytes, warnings: exporter.warnings };
}
