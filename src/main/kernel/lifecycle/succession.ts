// What an update changes about who vouches for a bundle and what it may do. Grants go by location, and so outlast it.
import { randomUUID } from 'node:crypto';
import { describePermission, type Permission, PermissionInfo } from '../../../api';
import { isFilter } from '../../../api/permissions/names';
import { readableName } from '../../../api/permissions/readable-name';
import type { Kernel } from '../kernel';
import { meetsBuiltIn } from '../security/conditions';
import { isAlike, tryCreate } from '../security/grants';
import type { Signer } from '../security/signing';
import { isSameHolder } from '../security/signing/certificate';
import type { Generation } from './record';

const MAX_NAMED = 5;

export interface Succession {
  /** A trusted signer of the present content does not vouch for the new. */
  readonly losesTrust: boolean;
  readonly warnings: readonly string[];
  /** What the policy gives this bundle and not every other, as far as the new content can use it. */
  readonly inherited: readonly PermissionInfo[];
}

const signersOf = ({ credentials }: Generation): readonly Signer[] => credentials.signers ?? [];
const nameOf = ({ chain: [own], name }: Signer): string => (own ? readableName(own.subject) : name);
const boundOf = ({ credentials }: Generation): PermissionInfo[] | undefined =>
  credentials.permissions?.map((text) => PermissionInfo.parse(text));
const distinct = (infos: readonly PermissionInfo[]): PermissionInfo[] => [
  ...new Map(infos.map((info) => [String(info), info])).values(),
];

function inWords(infos: readonly PermissionInfo[]): string {
  const named = infos.slice(0, MAX_NAMED).map((info) => describePermission(info).text);
  return named.join('; ') + (infos.length > MAX_NAMED ? `; and ${infos.length - MAX_NAMED} more` : '');
}

/** Anyone can claim a name, so it takes the same key, or the same names in a trusted chain. */
function succeeds({ security: { trust } }: Kernel, next: Signer, earlier: Signer): boolean {
  const [was] = trust.namesOf([earlier]);
  const [is] = trust.namesOf([next]);
  if (was && !is) return false;
  const [a, b] = [earlier.chain[0], next.chain[0]];
  return (was !== undefined && JSON.stringify(was) === JSON.stringify(is)) || (!!a && !!b && isSameHolder(a, b));
}

/** Of the signers of a bundle or a deployment package, those that its next version lacks. */
export function signerLoss(
  kernel: Kernel,
  before: readonly Signer[],
  after: readonly Signer[],
): Omit<Succession, 'inherited'> {
  const isTrusted = (signer: Signer): boolean => kernel.security.trust.chainOf(signer) !== undefined;
  const titleOf = (signer: Signer): string => `${nameOf(signer)} (${isTrusted(signer) ? 'trusted' : 'not trusted'})`;
  const lost = before.filter((earlier) => !after.some((next) => succeeds(kernel, next, earlier)));
  const now = after.length > 0 ? `is signed only by ${after.map(titleOf).join(' and ')}` : 'has no signer';
  const warning = `The installed version is signed by ${lost.map(titleOf).join(' and ')}, but the new one ${now}.`;
  return { losesTrust: lost.some(isTrusted), warnings: lost.length > 0 ? [warning] : [] };
}

/** From Permission Admin's entry, or the rows that single out both revisions. Contributed conditions are not asked. */
function grantsKept({ security }: Kernel, before: Generation, after: Generation): readonly PermissionInfo[] {
  const { locations, rows } = security.policy.state;
  const stranger = { id: 0, location: `upload:${randomUUID()}.jar` };
  return (
    locations.get(before.record.location) ??
    rows
      .filter(({ decision, conditions }) => decision === 'allow' && !meetsBuiltIn(conditions, stranger))
      .filter(({ conditions }) => [before, after].every((one) => meetsBuiltIn(conditions, security.subjectOf(one))))
      .flatMap(({ permissions }) => permissions)
  );
}

const covers = (wide: Permission, part: Permission): boolean => wide.implies(part) || isAlike(wide, part);

/** One for each action, since several lines may each cover some. */
function partsOf(info: PermissionInfo): Permission[] {
  return tryCreate(info).flatMap((whole) =>
    whole.actions.includes(',')
      ? whole.actions.split(',').flatMap((action) => tryCreate(new PermissionInfo(whole.type, whole.name, action)))
      : whole,
  );
}

const isWithin = (info: PermissionInfo, bound: readonly Permission[]): boolean =>
  partsOf(info).every((part) => bound.some((line) => covers(line, part)));

/** What both a grant and a permissions.perm allow. Where a filter leaves that open, the grant counts. */
function common(grant: PermissionInfo, bound: readonly Permission[]): PermissionInfo[] {
  if (isWithin(grant, bound)) return [grant];
  const shared = (part: Permission, line: Permission): Permission[] => {
    if (covers(part, line)) return [line];
    const open = part.type === line.type && part.actions === line.actions && [part.name, line.name].some(isFilter);
    return open || covers(line, part) ? [part] : [];
  };
  return partsOf(grant)
    .flatMap((part) => bound.flatMap((line) => shared(part, line)))
    .map((permission) => PermissionInfo.parse(String(permission)));
}

function wideningOf(before: PermissionInfo[] | undefined, after: PermissionInfo[] | undefined): string[] {
  if (!before) return [];
  if (!after) return ['The new version has no permissions.perm, so it is no longer held to what it asks for.'];
  const bound = before.flatMap(partsOf);
  const added = distinct(after).filter((info) => !isWithin(info, bound));
  return added.length > 0 ? [`The new version's permissions.perm asks for more: ${inWords(added)}.`] : [];
}

/** Ask before the update's own grant is made. */
export function successionOf(kernel: Kernel, before: Generation, after: Generation): Succession {
  const { losesTrust, warnings } = signerLoss(kernel, signersOf(before), signersOf(after));
  const grants = grantsKept(kernel, before, after);
  if (grants.length === 0) return { losesTrust, warnings, inherited: [] };
  const asked = boundOf(after);
  const bound = asked?.flatMap(partsOf);
  return {
    losesTrust,
    warnings: [...warnings, ...wideningOf(boundOf(before), asked)],
    inherited: distinct(bound ? grants.flatMap((grant) => common(grant, bound)) : grants),
  };
}

/** All of it in one text, if there is anything to warn of. */
export function warningOf({ warnings, inherited }: Succession): string | undefined {
  if (warnings.length === 0) return undefined;
  const grants = inherited.length > 0 ? [`It inherits what was granted to the bundle: ${inWords(inherited)}.`] : [];
  return [...warnings, ...grants].join(' ');
}
