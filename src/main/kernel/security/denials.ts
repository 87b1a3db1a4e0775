import { describePermission, type Permission, PermissionInfo, SecurityException, smallestGrant } from '../../../api';
import type { Generation } from '../lifecycle/record';
import { labelOf } from '../module/revision';
import type { Verdict } from './domain';
import { LOCAL_PERMISSIONS_PATH } from './policy-files';

export const MAX_DENIALS = 500;
/** A bundle chooses what it asks for, and so how long that is. */
const MAX_NAME_LENGTH = 4_096;

export interface Party {
  readonly id: number;
  readonly label: string;
}

export interface Denial {
  readonly id: number;
  readonly bundle: Party;
  readonly permission: PermissionInfo;
  chain: readonly Party[];
  verdict: Verdict;
  count: number;
  readonly firstTime: number;
  lastTime: number;
}

export const partyOf = ({ record, revision }: Generation): Party => ({ id: record.id, label: labelOf(revision) });

/** The narrowest permission that would allow a request. One with a filter is nothing but itself. */
export function grantFor(permission: Permission): PermissionInfo {
  try {
    return smallestGrant(permission);
  } catch {
    return new PermissionInfo(permission.type, permission.name, permission.actions);
  }
}

export function reasonOf({ allowed, by, row }: Verdict): string {
  const verb = allowed ? 'allows' : 'denies';
  const lists = allowed ? 'include' : 'do not include';
  return {
    implied: 'Every bundle may do this.',
    local: `The bundle's own ${LOCAL_PERMISSIONS_PATH} does not ask for it.`,
    location: `Permission Admin's permissions for the bundle's location ${lists} it.`,
    row: `The policy's row "${row?.name}" ${verb} it.`,
    unmatched: 'No row of the policy allows it.',
    defaults: `Permission Admin's default permissions ${lists} it.`,
    open: 'The policy is empty, which allows everything.',
    reserved: "The runtime's own files are there, and they take AllPermission.",
  }[by];
}

export const RESERVED_REMEDY =
  "Keep the files in the bundle's data area, or in a folder apart from the runtime's storage.";

function remedyOf({ bundle, chain, verdict, permission }: Denial): string {
  if (verdict.by === 'reserved') return RESERVED_REMEDY;
  const grant =
    verdict.by === 'local'
      ? 'Add it to that file, and update the bundle.'
      : `To allow "${describePermission(permission).text}", grant it in the policy.`;
  const others = chain.slice(chain.findIndex(({ id }) => id === bundle.id) + 1);
  return others.length === 0 ? grant : `${grant} Or ${others.at(-1)?.label} can act for itself, with doPrivileged.`;
}

/** The message carries the remedy too, since bundles often log nothing else. */
export function exceptionFor(denial: Denial): SecurityException {
  const { bundle, permission, verdict } = denial;
  return new SecurityException(`${bundle.label} is denied ${permission}. ${reasonOf(verdict)} ${remedyOf(denial)}`);
}

/** The latest denials. A repeated one is counted. They are not stored. */
export class Denials {
  /** Every denial since the framework was made. */
  total = 0;
  readonly #byKey = new Map<string, Denial>();
  readonly #observers = new Set<(denial: Denial) => void>();
  #nextId = 1;

  constructor(private readonly now: () => number) {}

  /** The one that was last repeated comes last. */
  all(): Denial[] {
    return [...this.#byKey.values()];
  }

  /** Hears of each that is added, repeated or removed. */
  observe(observer: (denial: Denial) => void): () => void {
    this.#observers.add(observer);
    return () => void this.#observers.delete(observer);
  }

  add(party: Generation, requested: Permission, verdict: Verdict, chain: readonly Generation[]): Denial {
    const { type, name, actions } = grantFor(requested);
    const cut = (text: string | undefined): string | undefined => text?.slice(0, MAX_NAME_LENGTH);
    const permission = new PermissionInfo(type.slice(0, MAX_NAME_LENGTH), cut(name), cut(actions));
    const key = `${party.record.id} ${permission}`;
    const latest = { chain: chain.map(partyOf), verdict, lastTime: this.now() };
    const first = { bundle: partyOf(party), permission, count: 0, firstTime: latest.lastTime };
    const denial = Object.assign(this.#byKey.get(key) ?? { id: this.#nextId++, ...first }, latest);
    denial.count++;
    this.total++;
    this.#byKey.delete(key);
    this.#byKey.set(key, denial);
    this.#tell(denial);
    if (this.#byKey.size > MAX_DENIALS) this.#evict();
    return denial;
  }

  remove(which: (denial: Denial) => boolean): void {
    for (const [key, denial] of this.#byKey) if (which(denial) && this.#byKey.delete(key)) this.#tell(denial);
  }

  /** The oldest of the bundle that has most, so that one bundle cannot flush out what others were denied. */
  #evict(): void {
    const all = this.all();
    const counts = new Map<number, number>();
    for (const { bundle } of all) counts.set(bundle.id, (counts.get(bundle.id) ?? 0) + 1);
    const most = Math.max(...counts.values());
    const oldest = all.find(({ bundle }) => counts.get(bundle.id) === most);
    this.remove((denial) => denial === oldest);
  }

  #tell(denial: Denial): void {
    for (const observer of this.#observers) observer(denial);
  }
}
