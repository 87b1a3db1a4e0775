import {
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
import { exactLocation } from './conditions';
import type { Verdict } from './domain';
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

function verdictsOf(kernel: Kernel, generation: Generation, info: PermissionInfo): (Verdict | undefined)[] {
  return requestsOf(kernel, generation, info).map((request) => kernel.security.forecast(generation, request));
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
  const places = verdicts.map((verdict) =>
    !verdict ? 0 : verdict.row && !verdict.allowed ? rows.indexOf(verdict.row) : rows.length,
  );
  const base = `Granted to ${record.revision.symbolicName ?? `bundle ${record.id}`}`;
  let name = base;
  for (let n = 2; rows.some((row) => row.name === name); n++) name = `${base} (${n})`;
  policy.setRows(rows.toSpliced(Math.min(...places), 0, grantRow(record, infos, name)));
}
