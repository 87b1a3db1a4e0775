import {
  BundleLocationCondition,
  ConditionalPermissionInfo,
  createPermission,
  FilePermission,
  IllegalArgumentException,
  type Permission,
  PermissionInfo,
  UnresolvedPermission,
} from '../../../api';
import type { Kernel } from '../kernel';
import type { BundleRecord, Generation } from '../lifecycle/record';
import { builtInOutcome, exactLocation } from './conditions';
import type { Verdict } from './domain';
import { isAlike, tryCreate } from './grants';
import type { PolicyState } from './policy';
import { doubtAbout, LOCAL_PERMISSIONS_PATH } from './policy-files';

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

/** A request for each action, since each is checked by itself. A relative file is in the bundle's data area. */
function requestsOf({ security }: Kernel, { record }: Generation, info: PermissionInfo): Permission[] {
  const whole = createPermission(info);
  const actions =
    whole instanceof UnresolvedPermission || whole.actions.startsWith('<') ? [] : whole.actions.split(',');
  const each =
    actions.length > 1
      ? actions.map((one) => createPermission(new PermissionInfo(info.type, whole.name, one)))
      : [whole];
  const folder = security.dataFolderOf(record);
  return each.map((one) => (one instanceof FilePermission && folder ? one.resolveAgainst(folder) : one));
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
  const forecast = (request: Permission): Verdict | undefined => kernel.security.forecast(generation, request);
  return requestsOf(kernel, generation, info).flatMap((request) => [
    forecast(request),
    ...deniedParts(kernel, generation, request)
      .map(forecast)
      .filter((verdict) => verdict?.by !== 'local'),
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

/** Lets a bundle have those of the permissions that the policy does not give it yet. */
export function grant(kernel: Kernel, record: BundleRecord, wanted: readonly PermissionInfo[]): void {
  const { policy } = kernel.security;
  const { rows, locations, defaults } = policy.state;
  // A line of the bundle's own list that can have no effect must not spoil the grant of the rest.
  const isVoid = (info: PermissionInfo): boolean =>
    record.generation.credentials.permissions?.includes(String(info)) === true && doubtAbout(info) !== undefined;
  const infos = wanted.filter((info) => !isVoid(info) && !isGranted(kernel, record.generation, info));
  const verdicts = infos.flatMap((info) => verdictsOf(kernel, record.generation, info));
  if (verdicts.some((verdict) => verdict?.by === 'local')) {
    throw new IllegalArgumentException(
      `${record.label} cannot be granted more than its ${LOCAL_PERMISSIONS_PATH} lists.`,
      {
        remedy: 'Add the permission to that file, and update the bundle.',
      },
    );
  }
  if (infos.length === 0) return;
  // A first row would take the place of the defaults for all bundles, and no row counts beside an entry.
  const entry = locations.get(record.location) ?? (rows.length === 0 ? defaults : undefined);
  if (entry) return policy.setLocation(record.location, [...entry, ...infos]);
  if (rows.length === 0) return;
  // Before every deny row, since one that does not refuse the whole may still refuse a part.
  const place = rows.findIndex(({ decision }) => decision === 'deny');
  const base = `Granted to ${record.revision.symbolicName ?? `bundle ${record.id}`}`;
  let name = base;
  for (let n = 2; rows.some((row) => row.name === name); n++) name = `${base} (${n})`;
  policy.setRows(rows.toSpliced(place < 0 ? rows.length : place, 0, grantRow(record, infos, name)));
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
