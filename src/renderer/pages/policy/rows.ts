// The policy's rows as text, in words, and compared.
import { BundleLocationCondition, BundleSignerCondition, ConditionInfo } from '../../../api';
import { quote } from '../../../api/permissions/encoding';
import type { PolicyRow, RowFields } from '../../../contract/policy';

export type ConditionFields = RowFields['conditions'][number];

export interface KeyedRow extends PolicyRow {
  /** Its name, unless it has none or shares it. */
  key: string;
}

export function keyed(rows: readonly PolicyRow[]): KeyedRow[] {
  const taken = new Set<string>();
  return rows.map((row, index) => {
    let key = row.name || `row ${index + 1}`;
    while (taken.has(key)) key += '+';
    taken.add(key);
    return { ...row, key };
  });
}

export const fieldsOf = ({ decision, conditions, permissions, name }: RowFields): RowFields => ({
  decision,
  conditions,
  permissions: permissions.map(({ type, name, actions }) => ({ type, name, actions })),
  name,
});

const encodeCondition = ({ type, args }: ConditionFields): string => String(new ConditionInfo(type, args));

/** Laid out as the runtime writes a policy file. */
export function textOf(rows: readonly PolicyRow[]): string {
  const blocks = rows.map(({ decision, conditions, permissions, name }) => {
    const lines = [...conditions.map(encodeCondition), ...permissions.map(({ encoded }) => encoded)];
    return [`${decision} {`, ...lines.map((line) => `  ${line}`), name === undefined ? '}' : `} ${quote(name)}`, ''];
  });
  return blocks.map((lines) => lines.join('\n')).join('\n');
}

function describeCondition(condition: ConditionFields): string {
  const [pattern, sign] = condition.args;
  const not = sign === '!' ? 'not ' : '';
  if (pattern !== undefined && condition.type === BundleSignerCondition) return `${not}signed by ${pattern}`;
  if (pattern !== undefined && condition.type === BundleLocationCondition)
    return pattern === '*' && !not ? 'from anywhere' : `${not}from ${pattern}`;
  return `for which ${encodeCondition(condition)} holds`;
}

/** Whom a row applies to. */
export const audienceOf = ({ conditions }: Pick<RowFields, 'conditions'>): string =>
  conditions.length === 0 ? 'Every bundle' : `Bundles ${conditions.map(describeCondition).join(' and ')}`;

/** The values of a longest rising run. Rows outside it are the fewest that can be said to have moved. */
function longestRise(values: readonly number[]): Set<number> {
  const ends: number[] = [];
  const previous = new Map<number, number | undefined>();
  for (const value of values) {
    const length = ends.findLastIndex((end) => end < value) + 1;
    previous.set(value, ends[length - 1]);
    ends[length] = value;
  }
  const run = new Set<number>();
  for (let value = ends.at(-1); value !== undefined; value = previous.get(value)) run.add(value);
  return run;
}

export interface Change {
  kind: 'new' | 'edited' | 'moved' | 'removed';
  row: KeyedRow;
}

export function changesOf(before: readonly KeyedRow[], after: readonly KeyedRow[]): Change[] {
  const places = new Map(before.map(({ key }, index) => [key, index]));
  const still = longestRise(after.flatMap(({ key }) => places.get(key) ?? []));
  const kept = new Set(after.map(({ key }) => key));
  const changes = after.flatMap((row): Change[] => {
    const place = places.get(row.key);
    if (place === undefined) return [{ kind: 'new', row }];
    const edited: Change[] = before[place]?.encoded === row.encoded ? [] : [{ kind: 'edited', row }];
    return still.has(place) ? edited : [...edited, { kind: 'moved', row }];
  });
  return [...changes, ...before.filter(({ key }) => !kept.has(key)).map((row): Change => ({ kind: 'removed', row }))];
}
