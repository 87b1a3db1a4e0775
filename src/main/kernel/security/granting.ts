import {
  AllPermission,
  BundleLocationCondition,
  ConditionalPermissionInfo,
  createPermission,
  FilePermission,
  IllegalArgumentException,
  type Permission,
  PermissionFactory,
  PermissionInfo,
  UnresolvedPermission,
} from '../../../api';
import { findPermissionType } from '../../../api/permissions/catalogue';
import type { Kernel } from '../kernel';
import type { BundleRecord, Generation } from '../lifecycle/record';
import { labelOf } from '../module/revision';
import { builtInOutcome, exactLocation } from './conditions';
import { contributorOf } from './contributions';
import { reasonOf, RESERVED_REMEDY } from './denials';
import { RESERVED, type Verdict } from './domain';
import { isReserved } from './file-policy';
import { isAlike, isRelativeFile, tryCreate } from './grants';
import type { PolicyState } from './policy';
import { doubtAbout, LOCAL_PERMISSIONS_PATH } from './policy-files';
import { allowMissesLink, atRealPlace, splitName } from './real-paths';

/** A row that allows one bundle these permissions. It goes by location, since any bundle may claim a name. */
export function grantRow(
  record: BundleRecord,
  permissions: readonly PermissionInfo[],
  name?: string,
): ConditionalPermissionInfo {
  return new ConditionalPermissionInfo({
    decision: 'allow',
    conditions: [exactLocation(record.location)],
    permissions,
    name,
  });
}

/** A request for each action, since each is checked by itself. A file is checked where it really is. */
function requestsOf({ security }: Kernel, { record }: Generation, info: PermissionInfo): Permission[] {
  const whole = createPermission(info);
  const actions =
    whole instanceof UnresolvedPermission || whole.actions.startsWith('<') ? [] : whole.actions.split(',');
  const each =
    actions.length > 1
      ? actions.map((one) => createPermission(new PermissionInfo(info.type, whole.name, one)))
      : [whole];
  const folder = security.dataFolderOf(record);
  return each.map((one) =>
    one instanceof FilePermission ? atRealPlace(folder ? one.resolveAgainst(folder) : one) : one,
  );
}

/** What deny rows name within a request. A check of the whole passes such a row by, and a check of the part does not. */
function deniedParts(kernel: Kernel, generation: Generation, request: Permission): Permission[] {
  return kernel.security.policy.state.rows
    .flatMap(({ decision, permissions }) => (decision === 'deny' ? permissions : []))
    .filter((info) => tryCreate(info).length > 0)
    .flatMap((info) => requestsOf(kernel, generation, info))
    .filter((part) => request.implies(part) || isAlike(request, part));
}

function verdictsOf(kernel: Kernel, generation: Generation, info: PermissionInfo): (Verdict | undefined)[] {
  function forecast(request: Permission): Verdict | undefined {
    const reserved = request instanceof FilePermission && isReserved(kernel, splitName(request)[0]);
    const all = reserved ? kernel.security.forecast(generation, new AllPermission()) : { allowed: true };
    if (!all?.allowed) return all && RESERVED;
    return kernel.security.forecast(generation, request);
  }
  return requestsOf(kernel, generation, info).flatMap((request) => [
    forecast(request),
    ...deniedParts(kernel, generation, request)
      .map(forecast)
      .filter((verdict) => verdict?.by !== 'local' && verdict !== RESERVED),
  ]);
}

/** As `Security.forecast`, for a permission as an operator writes it. */
export function forecastInfo(kernel: Kernel, generation: Generation, info: PermissionInfo): Verdict | undefined {
  const verdicts = verdictsOf(kernel, generation, info);
  return (
    verdicts.find((verdict) => verdict?.allowed === false) ?? (verdicts.includes(undefined) ? undefined : verdicts[0])
  );
}

/** False where that cannot be known, as for arguments that the type refuses. */
export function isGranted(kernel: Kernel, generation: Generation, info: PermissionInfo): boolean {
  try {
    return forecastInfo(kernel, generation, info)?.allowed === true;
  } catch (error) {
    if (error instanceof IllegalArgumentException) return false;
    throw error;
  }
}

export const isContributed = (kernel: Kernel, { type }: PermissionInfo): boolean =>
  !findPermissionType(type) && contributorOf(kernel, PermissionFactory, type) !== undefined;

/** Why a permission can have no effect: its type is misspelt, or refuses its arguments. */
export const defectOf = (kernel: Kernel, info: PermissionInfo): string | undefined =>
  isContributed(kernel, info) ? undefined : doubtAbout(info);

/** What an operator should know before granting a permission: a defect, or a type that nothing defines yet. */
export function caveatOf(kernel: Kernel, info: PermissionInfo): string | undefined {
  if (findPermissionType(info.type) || isContributed(kernel, info)) return defectOf(kernel, info);
  return doubtAbout(info) ?? `The type ${info.type} is unknown. It has no effect unless a bundle defines it.`;
}

/** The permission that a grant must name instead, if its path passes through a link. */
export function pastLink(info: PermissionInfo): PermissionInfo | undefined {
  const file = tryCreate(info).find((permission) => permission instanceof FilePermission);
  return file && allowMissesLink(file)
    ? new PermissionInfo(info.type, atRealPlace(file).name, info.actions)
    : undefined;
}

/** Why allowing it has no effect, if that is so. */
export function linkWarningOf(info: PermissionInfo): string | undefined {
  const real = pastLink(info);
  return real && `${info.name} passes through a link, which an allow does not follow. Name ${real.name} instead.`;
}

/** People take such a path for one in the working folder, or at home. */
export function relativePathNoteOf(info: PermissionInfo): string | undefined {
  if (!tryCreate(info).some(isRelativeFile)) return undefined;
  return `${info.name} is relative, and so starts from the bundle's data area.`;
}

export interface Grant {
  /** Those of the wanted permissions that the bundle lacks, and can be given. */
  readonly permissions: readonly PermissionInfo[];
  readonly warnings: readonly string[];
}

/** Works out what to add to the policy so that a revision has `wanted`, and throws if nothing would do. */
export function prepareGrant(kernel: Kernel, generation: Generation, wanted: readonly PermissionInfo[]): Grant {
  const permissions: PermissionInfo[] = [];
  const warnings: string[] = [];
  for (const info of new Map(wanted.map((one) => [String(one), one])).values()) {
    const isAsked = generation.credentials.permissions?.includes(String(info));
    const flaw = defectOf(kernel, info) ?? linkWarningOf(info);
    // Throws for arguments that the type refuses.
    const verdicts = flaw && isAsked ? [] : verdictsOf(kernel, generation, info);
    const defect = flaw ?? (verdicts.includes(RESERVED) && `${reasonOf(RESERVED)} ${RESERVED_REMEDY}`);
    // A line of the bundle's own list that can have no effect must not spoil the grant of the rest.
    if (defect && isAsked) {
      warnings.push(`${info} is not granted. ${defect.replace(' is kept, but has', ' has')}`);
      continue;
    }
    if (defect) throw new IllegalArgumentException(`${info} cannot be granted. ${defect}`);
    if (verdicts.some((verdict) => verdict?.by === 'local')) {
      throw new IllegalArgumentException(
        `${labelOf(generation.revision)} cannot be granted ${info}: its ${LOCAL_PERMISSIONS_PATH} does not list it.`,
        { remedy: 'Add the permission to that file, and update the bundle.' },
      );
    }
    const relative = !isAsked && relativePathNoteOf(info);
    if (relative) warnings.push(relative);
    if (verdicts.every((verdict) => verdict?.allowed)) continue;
    permissions.push(info);
    const caveat = caveatOf(kernel, info);
    if (caveat) warnings.push(caveat);
  }
  return { permissions, warnings: [...new Set(warnings)] };
}

/** The policy with these permissions given to one bundle, for as long as it is installed. */
export function withGrant(state: PolicyState, { record, revision }: Generation, { permissions }: Grant): PolicyState {
  if (permissions.length === 0) return state;
  const { rows, locations, defaults, personal } = state;
  const { id: bundleId, location } = record;
  // A first row would take the place of the defaults for all bundles, and no row counts beside an entry.
  const entry = locations.get(location) ?? (rows.length === 0 ? defaults : undefined);
  if (entry) {
    const added = permissions.filter((info) => !entry.some((own) => own.equals(info)));
    if (added.length === 0) return state;
    return {
      ...state,
      locations: new Map(locations).set(location, [...entry, ...added]),
      personal: [...personal, { bundleId, location, added: added.map(String), whole: !locations.has(location) }],
    };
  }
  if (rows.length === 0) return state;
  // Before every deny row, since one that does not refuse the whole may still refuse a part.
  const place = rows.findIndex(({ decision }) => decision === 'deny');
  const before = place < 0 ? rows : rows.slice(0, place);
  const names = personal.flatMap((one) => ('row' in one && one.bundleId === bundleId ? [one.row] : []));
  const own = before.find(({ name }) => name !== undefined && names.includes(name));
  if (own)
    return {
      ...state,
      rows: rows.with(rows.indexOf(own), grantRow(record, [...own.permissions, ...permissions], own.name)),
    };
  const base = `Granted to ${revision.symbolicName ?? `bundle ${bundleId}`}`;
  let name = base;
  for (let n = 2; rows.some((row) => row.name === name); n++) name = `${base} (${n})`;
  return {
    ...state,
    rows: rows.toSpliced(before.length, 0, grantRow(record, permissions, name)),
    personal: [...personal, { bundleId, location, row: name }],
  };
}

/** Lets a revision have those of the permissions that the policy does not give it yet. */
export function grant(kernel: Kernel, generation: Generation, wanted: readonly PermissionInfo[]): Grant {
  const { policy } = kernel.security;
  const prepared = prepareGrant(kernel, generation, wanted);
  policy.set(withGrant(policy.state, generation, prepared));
  return prepared;
}

/** Whether a bundle may get something by being at `location` that it would not get at `ordinary`. */
export function favours({ rows, locations }: PolicyState, location: string, ordinary: string): boolean {
  const reaches = ({ conditions }: ConditionalPermissionInfo, at: string): boolean =>
    conditions.every((info) => info.type !== BundleLocationCondition || builtInOutcome(info, { id: 0, location: at }));
  return (
    locations.has(location) ||
    rows.some((row) => {
      const [here, elsewhere] = [reaches(row, location), reaches(row, ordinary)];
      return here !== elsewhere && here === (row.decision === 'allow');
    })
  );
}
