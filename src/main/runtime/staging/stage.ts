import type { Source, Staged } from '../../../contract/staging';
import { callError } from '../../../contract/transport/failures';
import type { Artifact } from '../../kernel/content/artifact';
import type { Kernel } from '../../kernel/kernel';
import { candidateRecord } from '../../kernel/lifecycle/candidates';
import { startRefusal } from '../../kernel/lifecycle/starter';
import type { RuntimeContext } from '../context';
import { describeFailure } from '../failures';
import { identityOf } from '../handlers/bundle-rows';
import type { Caller } from '../thread';
import { bundlesOf, type Found, nameOf } from './sources';

/** Staged bundles wait in memory. */
export const MAX_STAGED_BYTES = 2 ** 30;

export interface Item {
  readonly id: number;
  readonly name: string;
  readonly location: string | undefined;
  readonly artifact: Artifact;
  readonly size: number;
  readonly connection: string;
}

/** Bundles that have been read and checked, and wait for the operator's decision. */
export class Stage {
  readonly #items = new Map<number, Item>();
  #nextId = 1;

  constructor(private readonly context: RuntimeContext) {}

  async add(source: Source, caller: Caller): Promise<Staged[]> {
    let found: Found[];
    try {
      found = bundlesOf(this.context, source);
    } catch (error) {
      return [{ id: this.#nextId++, name: nameOf(source), failure: describeFailure(error) }];
    }
    return this.addAll(found, caller);
  }

  async addAll(found: readonly Found[], caller: Caller): Promise<Staged[]> {
    const staged: Staged[] = [];
    for (const one of found) {
      const named = { id: this.#nextId++, name: one.name };
      try {
        staged.push({ ...named, bundle: await this.#read(named.id, one, caller) });
      } catch (error) {
        staged.push({ ...named, failure: describeFailure(error) });
      }
      // Reading a folder of large JARs must not keep the thread from answering.
      await new Promise(setImmediate);
    }
    return staged;
  }

  has(id: number): boolean {
    return this.#items.has(id);
  }

  get(id: number): Item {
    const item = this.#items.get(id);
    if (item) return item;
    throw callError(
      'NOT_FOUND',
      'That file is no longer staged: it was cancelled, or the connection was lost.',
      'Add it again.',
    );
  }

  discard(ids: Iterable<number>): void {
    for (const id of ids) this.#items.delete(id);
  }

  discardAllOf({ connection }: Caller): void {
    for (const item of this.#items.values()) if (item.connection === connection) this.#items.delete(item.id);
  }

  async #read(id: number, { name, location, read }: Found, { connection }: Caller): Promise<Staged['bundle']> {
    const { kernel } = this.context;
    const artifact = await read();
    const size = 'archive' in artifact.origin ? artifact.origin.archive.length : 0;
    if ([...this.#items.values()].reduce((sum, item) => sum + item.size, size) > MAX_STAGED_BYTES) {
      throw callError(
        'TOO_LARGE',
        `${name} would bring the staged files past 1 GB.`,
        'Install them in smaller batches.',
      );
    }
    const candidate = candidateRecord(kernel, kernel.installer.nextId, location ?? name, artifact, name);
    const { symbolicName } = candidate.revision;
    const installed = kernel.table
      .all()
      .filter(
        (record) => !record.isSystem && symbolicName !== undefined && record.revision.symbolicName === symbolicName,
      )
      .sort((a, b) => b.revision.version.compareTo(a.revision.version))
      .map((record) => ({ id: record.id, version: record.revision.version.toString() }));
    this.#items.set(id, { id, name, location, artifact, size, connection });
    return { ...identityOf(kernel, candidate), size, startable: !startRefusal(candidate), installed };
  }
}

/** An item's own location, or for an upload one that neither a bundle nor `taken` has. It joins `taken`. */
export function locationFor(kernel: Kernel, { location, name }: Item, taken: Set<string>): string {
  if (location !== undefined) return location;
  const base = `upload:${encodeURIComponent(name)}`;
  let free = base;
  for (let n = 2; taken.has(free) || kernel.table.at(free); n++) free = `${base}?${n}`;
  taken.add(free);
  return free;
}
