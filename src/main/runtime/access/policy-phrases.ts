// Permissions and the policy's rows in words. Where room is short, the riskiest are the ones that are named.
import {
  BundleLocationCondition,
  BundleSignerCondition,
  type ConditionalPermissionInfo,
  describePermission,
} from '../../../api';
import type { PermissionFields, RowFields } from '../../../contract/policy';
import { infoOf } from '../../../contract/permission-info';

export type Row = RowFields | ConditionalPermissionInfo;

/** In characters. A summary has 1,000. */
const ROOM = 800;
const MIN_ROW_ROOM = 240;
const RISKS = ['none', 'low', 'medium', 'high', 'critical'];
/** What a row without a name is given. */
const MADE_UP_NAME = /^row-[\da-f]{8}-[\da-f]{4}$/;

const riskOf = (permission: PermissionFields): number => RISKS.indexOf(describePermission(infoOf(permission)).risk);

/** The start and the end, since a path differs from others at its end. */
const shortened = (text: string, room: number): string =>
  text.length > room ? `${text.slice(0, Math.ceil(room / 2))}…${text.slice(-Math.floor(room / 2))}` : text;

/** As many as there is room for, and at least one. */
function fitted(items: readonly string[], between: string, room: number): string {
  let used = 0;
  const shown = items.filter((item, at) => (used += item.length + between.length) <= room || at === 0);
  const more = items.length - shown.length;
  return shortened(shown.join(between), room) + (more > 0 ? ` and ${more} more` : '');
}

const highestFirst = <T>(items: readonly T[], rank: (item: T) => number): T[] =>
  items
    .map((item) => ({ item, rank: rank(item) }))
    .sort((a, b) => b.rank - a.rank)
    .map(({ item }) => item);

/** Such as "read files under /data". A permission that has no effect can only be quoted. */
function deedOf(permission: PermissionFields): string {
  const info = infoOf(permission);
  const { text } = describePermission(info);
  return text.startsWith('Nothing') ? `use ${info}` : text.charAt(0).toLowerCase() + text.slice(1);
}

export function permissionTo(permissions: readonly PermissionFields[], room = ROOM, rank = riskOf): string {
  if (permissions.length === 0) return 'no permission';
  return `permission to ${fitted(highestFirst(permissions, rank).map(deedOf), '; ', room)}`;
}

function conditionOf({ type, args }: Row['conditions'][number]): string {
  const not = args[1] === '!' ? 'not ' : '';
  if (type === BundleLocationCondition) return `${not}at ${args[0]}`;
  if (type === BundleSignerCondition) return `${not}signed by ${args[0]}`;
  return `that meet [${[type, ...args.map((arg) => JSON.stringify(arg))].join(' ')}]`;
}

/** Such as "gives every bundle permission to read all files". What `other` lacks comes first. */
function effectOf({ decision, conditions, permissions }: Row, room: number, other?: Row): string {
  const whom =
    conditions.length > 0 ? `bundles ${fitted(conditions.map(conditionOf), ' and ', room / 2)}` : 'every bundle';
  const shared = new Set(other?.permissions.map((one) => String(infoOf(one))));
  const rank = (one: PermissionFields): number => riskOf(one) - (shared.has(String(infoOf(one))) ? RISKS.length : 0);
  return `${decision === 'allow' ? 'gives' : 'denies'} ${whom} ${permissionTo(permissions, room - whom.length, rank)}`;
}

function titleOf(row: Row, room: number, earlier?: Row): string {
  const title = row.name === undefined || MADE_UP_NAME.test(row.name) ? 'a row' : `"${shortened(row.name, 60)}"`;
  const left = room - title.length - 40;
  if (!earlier) return `${title} (${effectOf(row, left)})`;
  return `${title} (now ${effectOf(row, left / 2, earlier)}) (before, it ${effectOf(earlier, left / 2, row)
    .replace(/^gives/, 'gave')
    .replace(/^denies/, 'denied')})`;
}

const contentOf = ({ decision, conditions, permissions }: Row): string =>
  JSON.stringify([
    decision,
    conditions.map(({ type, args }) => [type, args]),
    permissions.map(({ type, name, actions }) => [type, name, actions]),
  ]);

/** A clause for each kind of difference. */
export function rowChanges(present: readonly Row[], rows: readonly Row[]): string[] {
  const before = new Map(present.map((row) => [row.name, row]));
  const after = new Set(rows.map(({ name }) => name));
  const kept = rows.filter(({ name }) => before.has(name));
  const groups = Object.entries({
    add: rows.filter(({ name }) => !before.has(name)),
    edit: kept.filter((row) => contentOf(before.get(row.name) ?? row) !== contentOf(row)),
    remove: present.filter(({ name }) => !after.has(name)),
  }).filter(([, some]) => some.length > 0);
  const room = ROOM / groups.length;
  const clauses = groups.map(([verb, some]) => {
    // To add an allow, or to take away a deny, is what opens something.
    const rank = ({ decision, permissions }: Row): number =>
      permissions.reduce((most, one) => Math.max(most, riskOf(one)), 0) +
      ((decision === 'allow') === (verb === 'remove') ? 0 : RISKS.length);
    const titles = highestFirst(some, rank).map((row) =>
      titleOf(row, Math.max(MIN_ROW_ROOM, room / some.length), verb === 'edit' ? before.get(row.name) : undefined),
    );
    return `${verb} ${fitted(titles, ', ', room)}`;
  });
  const reordered = [...before.keys()].filter((name) => after.has(name)).some((name, at) => kept[at]?.name !== name);
  return reordered ? [...clauses, 'reorder the rows'] : clauses;
}
