// The files of the built-in resource processors. They change things through the contract, as an operator would.
import { z } from 'zod';
import { IllegalArgumentException } from '../../../api';
import { checkPid as checkConfigurationPid } from '../../../api/config/pids';
import { messageOf, remedyOf } from '../../../api/errors';
import { DASHBOARD_FORMAT } from '../../../contract/monitoring/dashboards';
import type { WireProperty } from '../../../contract/wires';
import { faultyJsonLine, JSON_REMEDY } from '../../kernel/content/json';
import { decodeText } from '../../kernel/text';
import type { Item, ItemFormat, ItemKind } from '../../services/deployment/item-processor';
import type { ServiceHost } from '../../services/host';
import { checkPid, checkProperties } from '../../services/wire/properties';
import { assertFileSize, readConfigurationFile, writeConfigurationFile } from '../configurations/files';
import { readDashboardFile } from '../handlers/monitoring/dashboard-file';
import type { Invocation } from '../shell/command';
import { digestOf } from './read-package';
import { PROCESSORS } from './write-package';

export type Call = Invocation['call'];

const wiresFile = z.record(
  z.string(),
  z.strictObject({
    producer: z.string(),
    consumer: z.string(),
    properties: z.record(z.string().min(1), z.unknown()).optional(),
  }),
);
export type WiresFile = z.infer<typeof wiresFile>;

export const jsonBytes = (value: unknown): Uint8Array => Buffer.from(`${JSON.stringify(value, undefined, 2)}\n`);
const digest = (value: unknown): string => digestOf(jsonBytes(value));

function kindOf<T>(
  host: ServiceHost,
  kind: Omit<ItemKind, 'stateOf'>,
  essence: (stored: T) => unknown = (stored) => stored,
): ItemKind & { stored(key: string): T | undefined } {
  const documents = host.documents<T>(kind.collection);
  const stateOf = (key: string): string | undefined => {
    const stored = documents.get(key);
    return stored === undefined ? undefined : digest(essence(stored));
  };
  return { ...kind, stateOf, stored: documents.get };
}

function naming<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw new IllegalArgumentException(`Cannot read ${path}. ${messageOf(cause)}`, { remedy: remedyOf(cause), cause });
  }
}

function configurations(host: ServiceHost, call: Call): ItemFormat {
  const remove = (pid: string): Promise<unknown> => call('configurations.delete', { pid });
  const isLocked = (pid: string): boolean => kind.stored(pid)?.readOnly === true;
  const kind = kindOf<{ properties: unknown; readOnly?: boolean }>(
    host,
    { noun: 'configuration', collection: 'configurations', remove, isLocked },
    ({ properties }) => properties,
  );
  return {
    kinds: [kind],
    read: (path, bytes) =>
      readConfigurationFile(path, bytes).map((draft): Item => {
        // The audit trail shows the name.
        const name = `${draft.pid}.json`;
        const files = [{ name, bytes: Buffer.from(writeConfigurationFile(name, [draft])) }];
        return {
          kind,
          key: checkConfigurationPid(draft.pid),
          declared: digest(draft),
          rehearse: () => call('configurations.import', { files, dryRun: true }),
          apply: () => call('configurations.import', { files }),
        };
      }),
  };
}

function readWires(path: string, bytes: Uint8Array): WiresFile {
  assertFileSize(path, bytes.length);
  const text = decodeText(bytes);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw new IllegalArgumentException(`It is not JSON: see line ${faultyJsonLine(text)}.`, { remedy: JSON_REMEDY });
  }
  const { data, error } = wiresFile.safeParse(json);
  if (data) return data;
  throw new IllegalArgumentException(z.prettifyError({ issues: error.issues.slice(0, 5) }), {
    remedy: 'Write it like { "wire-pid": { "producer": "…", "consumer": "…", "properties": {} } }.',
  });
}

function wires(host: ServiceHost, call: Call): ItemFormat {
  const remove = (pid: string): Promise<unknown> => call('wires.delete', { pid });
  const kind = kindOf<WiresFile[string]>(host, { noun: 'wire', collection: 'wire.wires', remove });
  function itemOf([pid, given]: [string, WiresFile[string]]): Item {
    const wire = {
      pid: checkPid(pid, 'wire'),
      producer: checkPid(given.producer, 'producer'),
      consumer: checkPid(given.consumer, 'consumer'),
      properties: checkProperties(Object.entries(given.properties ?? {})).map(
        ([key, value]) => ({ key, value }) as WireProperty,
      ),
    };
    const displaces = (): boolean => {
      const { producer, consumer } = kind.stored(pid) ?? wire;
      return producer !== wire.producer || consumer !== wire.consumer;
    };
    return { kind, key: pid, declared: digest(wire), displaces, apply: () => call('wires.create', wire) };
  }
  return {
    kinds: [kind],
    read: (path, bytes) => naming(path, () => Object.entries(readWires(path, bytes)).map(itemOf)),
  };
}

function dashboards(host: ServiceHost, call: Call): ItemFormat {
  const boards = kindOf(host, {
    noun: 'dashboard',
    collection: 'monitor.dashboards',
    remove: (id) => call('dashboards.delete', { id }),
  });
  const rules = kindOf(host, {
    noun: 'threshold',
    collection: 'monitor.thresholds',
    remove: (name) => call('thresholds.delete', { name }),
  });
  function read(path: string, file: Uint8Array): Item[] {
    const { format, thresholds = [], ...dashboard } = naming(path, () => readDashboardFile(file));
    // Not indented, which could take it past the limit that the file has kept.
    const bytes = Buffer.from(JSON.stringify({ format: DASHBOARD_FORMAT, ...dashboard }));
    const apply = (): Promise<unknown> => call('dashboards.import', { bytes, replace: true });
    return [
      { kind: boards, key: dashboard.id, declared: digest(dashboard), apply },
      ...thresholds.map((threshold): Item => {
        const { name } = threshold;
        const save = (): Promise<unknown> =>
          call('thresholds.save', { threshold, replaces: rules.stored(name) ? name : undefined });
        return { kind: rules, key: name, declared: digest(threshold), apply: save };
      }),
    ];
  }
  return { kinds: [boards, rules], read };
}

/** By their processors' PIDs. */
export function builtInFormats(host: ServiceHost, call: Call): ReadonlyMap<string, ItemFormat> {
  return new Map([
    [PROCESSORS.configurations, configurations(host, call)],
    [PROCESSORS.wires, wires(host, call)],
    [PROCESSORS.dashboards, dashboards(host, call)],
  ]);
}
