import { randomUUID } from 'node:crypto';
import type { Credentials } from '../../../contract/policy';
import type { Source, Staged } from '../../../contract/staging';
import { callError } from '../../../contract/transport/failures';
import type { Artifact } from '../../kernel/content/artifact';
import type { Kernel } from '../../kernel/kernel';
import { candidateRecord } from '../../kernel/lifecycle/candidates';
import type { BundleRecord } from '../../kernel/lifecycle/record';
import { startRefusal } from '../../kernel/lifecycle/starter';
import { regionsOf } from '../../kernel/regions';
import { locationIn } from '../../kernel/regions/locations';
import { signatureWarningOf } from '../../kernel/security/credentials';
import { favours } from '../../kernel/security/granting';
import type { RuntimeContext } from '../context';
import { describeFailure } from '../failures';
import { identityOf, recordById } from '../handlers/bundle-rows';
import { describeCandidate } from '../handlers/policy-views';
import { checkedRegion } from '../regions/drafts';
import type { Caller } from '../thread';
import { bundlesOf, type Found, nameOf } from './sources';

/** Staged bundles wait in memory. */
export const MAX_STAGED_BYTES = 2 ** 30;

export interface Item {
  readonly id: number;
  readonly name: string;
  readonly location: string | undefined;
  /** The region that its source was meant for. */
  readonly region: string | undefined;
  readonly artifact: Artifact;
  readonly size: number;
  readonly connection: string;
}

/** The stage as one caller may use it. */
export interface OwnStage {
  has(id: number): boolean;
  get(id: number): Item;
  discard(ids: Iterable<number>): void;
  /** Throws unless the caller may put code at the location, and so give it what the policy grants there. */
  checkLocation(location: string): void;
  /** Throws unless the caller may grant what these items are to get. */
  checkGrants(items: readonly { grant?: readonly unknown[] }[]): void;
}

export function checkLocation({ kernel, access }: RuntimeContext, caller: Caller, location: string): void {
  if (favours(kernel.security.policy.state, location, `upload:${randomUUID()}.jar`))
    access.requireAdmin(caller, 'putting code at a location that the policy grants more than others');
}

/** Bundles that have been read and checked, and wait for the operator's decision. */
export class Stage {
  readonly #items = new Map<number, Item>();
  #nextId = 1;
  #bytes = 0;

  constructor(private readonly context: RuntimeContext) {}

  async add(source: Source, caller: Caller): Promise<Staged[]> {
    if (source.kind === 'url') this.context.access.requireAdmin(caller, 'installing from a path or URL, not an upload');
    let found: Found[];
    try {
      found = bundlesOf(this.context, source);
    } catch (error) {
      return [{ id: this.#nextId++, name: nameOf(source), failure: describeFailure(error) }];
    }
    return this.addAll(found, caller, source.region);
  }

  async addAll(found: readonly Found[], caller: Caller, region?: string): Promise<Staged[]> {
    const staged: Staged[] = [];
    for (const one of found) {
      const named = { id: this.#nextId++, name: one.name };
      try {
        staged.push({ ...named, bundle: await this.#read(named.id, one, caller, region) });
      } catch (error) {
        staged.push({ ...named, failure: describeFailure(error) });
      }
      // Reading a folder of large JARs must not keep the thread from answering.
      await new Promise(setImmediate);
    }
    return staged;
  }

  of(caller: Caller): OwnStage {
    const has = (id: number): boolean => this.#items.get(id)?.connection === caller.connection;
    return {
      has,
      get: (id) => {
        const item = this.#items.get(id);
        if (item && has(id)) return item;
        throw callError(
          'NOT_FOUND',
          'That file is no longer staged: it was cancelled, or the connection was lost.',
          'Add it again.',
        );
      },
      discard: (ids) => [...ids].filter(has).forEach((id) => this.#drop(id)),
      checkLocation: (location) => checkLocation(this.context, caller, location),
      checkGrants: (items) => {
        if (items.some(({ grant }) => grant?.length)) this.context.access.requireAdmin(caller, 'granting permissions');
      },
    };
  }

  discardAllOf({ connection }: Caller): void {
    for (const item of this.#items.values()) if (item.connection === connection) this.#drop(item.id);
  }

  #drop(id: number): void {
    this.#bytes -= this.#items.get(id)?.size ?? 0;
    this.#items.delete(id);
  }

  async #read(
    id: number,
    { name, location, read }: Found,
    { connection }: Caller,
    region?: string,
  ): Promise<Staged['bundle']> {
    const { kernel } = this.context;
    const artifact = await read();
    const size = 'archive' in artifact.origin ? artifact.origin.archive.length : 0;
    if (this.#bytes + size > MAX_STAGED_BYTES) {
      throw callError(
        'TOO_LARGE',
        `${name} would bring the staged files past 1 GB.`,
        'Install them in smaller batches.',
      );
    }
    const candidate = candidateRecord(kernel, kernel.installer.nextId, location ?? name, artifact, name);
    const { symbolicName } = candidate.revision;
    const installed = kernel.table
      .named(symbolicName)
      .filter((record) => !record.isSystem && symbolicName !== undefined)
      .filter((record) => region === undefined || regionsOf(kernel).model.members.get(record.id) === region)
      .sort((a, b) => b.revision.version.compareTo(a.revision.version))
      .map((record) => ({ id: record.id, version: record.revision.version.toString() }));
    const item = { id, name, location, region, artifact, size, connection };
    const security = securityOf(kernel, item, installed);
    const signatureWarning = signatureWarningOf(artifact, candidate.generation.credentials);
    this.#items.set(id, item);
    this.#bytes += size;
    return {
      ...identityOf(kernel, candidate),
      size,
      startable: !startRefusal(candidate),
      installed,
      signatureWarning,
      ...security,
    };
  }
}

/** Where an item is to be installed. Without `region`, it goes where the system bundle's installs go. */
export interface Placement {
  readonly location: string;
  readonly region: string | undefined;
}

/** At the item's own location, or for an upload one that neither a bundle nor `taken` has. It joins `taken`. */
export function place(kernel: Kernel, item: Item, taken: Set<string>, region = item.region): Placement {
  if (region !== undefined) checkedRegion(regionsOf(kernel).model.topology, region);
  return { location: locationOf(kernel, item, region, taken), region };
}

function locationOf(kernel: Kernel, item: Item, region: string | undefined, taken = new Set<string>()): string {
  const within = (location: string): string => (region === undefined ? location : locationIn(region, location));
  if (item.location !== undefined) return within(item.location);
  const base = `upload:${encodeURIComponent(item.name)}`;
  let location = within(base);
  for (let n = 2; taken.has(location) || kernel.table.at(location); n++) location = within(`${base}?${n}`);
  taken.add(location);
  return location;
}

/** Who signed an item, and what the policy would grant it in each place that it may be given. */
function securityOf(
  kernel: Kernel,
  item: Item,
  installed: readonly { id: number }[],
): Pick<NonNullable<Staged['bundle']>, 'credentials' | 'elsewhere'> {
  const at = (target: string | BundleRecord): Credentials => describeCandidate(kernel, item.artifact, target);
  const credentials = at(locationOf(kernel, item, item.region));
  if (!credentials.permissions) return { credentials, elsewhere: [] };
  const grantedAt = (target: string | BundleRecord): boolean[] =>
    at(target).permissions?.map(({ granted }) => granted) ?? [];
  const regions = [...regionsOf(kernel).model.topology.regions.keys()];
  return {
    credentials,
    elsewhere: [
      ...installed.map(({ id }) => ({ updates: id, granted: grantedAt(recordById(kernel, id)) })),
      ...regions.map((region) => ({ region, granted: grantedAt(locationOf(kernel, item, region)) })),
    ],
  };
}

/** Runs `work` so that what it installs, or checks for collisions, at these locations belongs to the region. */
export function inRegion<T>(kernel: Kernel, region: string | undefined, locations: string[], work: () => T): T {
  return region === undefined ? work() : regionsOf(kernel).claim(region, locations, work);
}
