import { MASK } from '../../../api/config/typed';
import type { Call } from '../../../contract/client';
import type { Comparison, Difference } from '../../../contract/fleet';

/** How each thing of a runtime reads, by its subject. Things that read alike are the same. */
type Facts = Map<string, string>;

async function bundleFacts(call: Call): Promise<Facts> {
  const facts = new Map<string, string[]>();
  for (const { label, version, state, startLevel, autostart, kind } of await call('bundles.list', {})) {
    const marks = kind === 'system' ? '' : `, level ${startLevel}${autostart ? ', marked to start' : ''}`;
    facts.set(label, [...(facts.get(label) ?? []), `${version} ${state.toLowerCase()}${marks}`]);
  }
  return new Map([...facts].map(([label, texts]) => [label, texts.sort().join('; ')]));
}

/** The list leaves secrets out, so they never leave their runtime. */
async function configurationFacts(call: Call): Promise<Facts> {
  const facts: Facts = new Map();
  for (const { kind, pid, properties, location, learned } of await call('configurations.list', {})) {
    if (kind !== 'configuration') continue;
    if (properties.length === 0) facts.set(pid, 'no properties');
    if (location !== undefined && !learned) facts.set(`${pid} (bound to)`, location);
    for (const { key, type, text } of properties) {
      const shown = type === 'string' ? JSON.stringify(text) : `${Array.isArray(text) ? `[${text}]` : text} (${type})`;
      facts.set(`${pid}: ${key}`, text === undefined ? MASK : shown);
    }
  }
  return facts;
}

/** The first row that applies decides, so order counts. Names do not: most are generated. */
async function policyFacts(call: Call): Promise<{ rows: string[]; others: Facts }> {
  const { rows, locations, defaults } = await call('policy.get', {});
  const list = (permissions: readonly { encoded: string }[]): string =>
    permissions
      .map(({ encoded }) => encoded)
      .sort()
      .join(' ');
  const others = new Map(locations.map(({ location, permissions }) => [`Location ${location}`, list(permissions)]));
  if (defaults) others.set('Default permissions', list(defaults));
  for (const { subject, sha256 } of await call('trust.list', {}))
    others.set(`Trusts ${subject} (${sha256})`, 'trusted');
  return { rows: rows.map(({ encoded }) => encoded.slice(0, encoded.lastIndexOf('}') + 1)), others };
}

function differ(from: Facts, to: Facts): { differences: Difference[]; same: number } {
  const subjects = [...new Set([...from.keys(), ...to.keys()])].sort();
  const all = subjects.map((subject) => ({ subject, from: from.get(subject), to: to.get(subject) }));
  const differences = all.filter((each) => each.from !== each.to);
  return { differences, same: all.length - differences.length };
}

/** Rows that only one side has, and then those that both have but in another order. */
function differRows(from: readonly string[], to: readonly string[]): { differences: Difference[]; same: number } {
  const differences: Difference[] = [];
  const shared = (rows: readonly string[], side: 'from' | 'to', other: readonly string[]): string[] => {
    const left = [...other];
    return rows.filter((row, index) => {
      const at = left.indexOf(row);
      if (at < 0) differences.push({ subject: `Row ${index + 1}`, [side]: row });
      return at >= 0 && left.splice(at, 1);
    });
  };
  const [first, second] = [shared(from, 'from', to), shared(to, 'to', from)];
  const moved = first.flatMap((row, index) =>
    row === second[index] ? [] : { subject: `Order of shared rows, place ${index + 1}`, from: row, to: second[index] },
  );
  return { differences: [...differences, ...moved], same: first.length - moved.length };
}

export async function compare(from: Call, to: Call): Promise<Comparison> {
  const both = <T>(read: (call: Call) => Promise<T>): Promise<[T, T]> => Promise.all([read(from), read(to)]);
  const [bundles, configurations, [a, b]] = await Promise.all([
    both(bundleFacts),
    both(configurationFacts),
    both(policyFacts),
  ]);
  const secrets = [...configurations[0]].filter(([key, text]) => text === MASK && configurations[1].get(key) === MASK);
  const configuration = differ(...configurations);
  const [rows, others] = [differRows(a.rows, b.rows), differ(a.others, b.others)];
  return {
    bundles: differ(...bundles),
    configuration: { ...configuration, same: configuration.same - secrets.length, secrets: secrets.length },
    policy: { differences: [...rows.differences, ...others.differences], same: rows.same + others.same },
  };
}
