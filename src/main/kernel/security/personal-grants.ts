// What Mortise itself put into the policy for one bundle. It goes by location, so it must not outlive that bundle.
import { ConditionalPermissionInfo, type PermissionInfo } from '../../../api';
import { exactLocation } from './conditions';
import type { PolicyState } from './policy';

/** A row by its name, or what was added to Permission Admin's entry for the location. */
export type PersonalGrant = { readonly bundleId: number; readonly location: string } & (
  | { readonly row: string }
  | {
      readonly added: readonly string[];
      /** The entry was made for this, as a copy of the defaults. */
      readonly whole: boolean;
    }
);

/** Takes the place of the last row, since a table without rows restricts nothing. */
const NOTHING_ALLOWED = 'deny { (java.security.AllPermission) } "Nothing is allowed"';

function isFor(location: string, { decision, conditions }: ConditionalPermissionInfo): boolean {
  return decision === 'allow' && String(conditions) === String(exactLocation(location));
}

/** Those that still stand in `state`. A row that was renamed, or now applies to others, has become the operator's. */
export function stillPersonal({ personal, rows, locations }: PolicyState): PersonalGrant[] {
  const byName = new Map(rows.map((row) => [row.name, row]));
  return personal.flatMap((grant): PersonalGrant[] => {
    if ('row' in grant) {
      const row = byName.get(grant.row);
      return row && isFor(grant.location, row) ? [grant] : [];
    }
    const entry = new Set(locations.get(grant.location)?.map(String));
    const added = grant.added.filter((encoded) => entry.has(encoded));
    return added.length > 0 ? [{ ...grant, added }] : [];
  });
}

/** The permissions that would go with a bundle. */
export function grantedTo({ personal, rows, locations }: PolicyState, bundleId: number): PermissionInfo[] {
  return personal.flatMap((grant) => {
    if (grant.bundleId !== bundleId) return [];
    if ('row' in grant) return rows.find(({ name }) => name === grant.row)?.permissions ?? [];
    return locations.get(grant.location)?.filter((info) => grant.added.includes(String(info))) ?? [];
  });
}

export function withoutGrantsTo(state: PolicyState, bundleId: number): PolicyState {
  let { rows } = state;
  const locations = new Map(state.locations);
  for (const grant of state.personal.filter((one) => one.bundleId === bundleId)) {
    if ('row' in grant) {
      rows = rows.filter(({ name }) => name !== grant.row);
      continue;
    }
    const rest = locations.get(grant.location)?.filter((info) => !grant.added.includes(String(info)));
    if (rest && !grant.whole) locations.set(grant.location, rest);
    else locations.delete(grant.location);
  }
  if (rows.length === 0 && state.rows.length > 0) rows = [ConditionalPermissionInfo.parse(NOTHING_ALLOWED)];
  return { ...state, rows, locations };
}
