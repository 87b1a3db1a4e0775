// What a watched file does to the runtime. It all goes through the contract, and so into the audit trail.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Call, CallError } from '../../../contract/client';
import type { Failure } from '../../../contract/declare';
import { failureOf } from '../../../contract/transport/failures';
import { kindOf } from './scan';

/** What a file has put into the runtime, and takes with it when it goes. */
export interface Holdings {
  readonly bundleId?: number;
  readonly pids?: readonly string[];
  readonly deployment?: string;
}

export interface WatchedFile {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly held: Holdings;
}

export interface Outcome {
  readonly held: Holdings;
  readonly failure?: Failure;
}

export class Effects {
  constructor(
    private readonly call: Call,
    private readonly folder: string,
    /** What each file holds now, and whether it is gone from the folder. */
    private readonly holders: () => readonly { name: string; held: Holdings; gone: boolean }[],
  ) {}

  /** Configuration comes first, so that bundles find it as they start. A file that fails keeps what it held. */
  async apply(files: readonly WatchedFile[], done: (file: WatchedFile, outcome: Outcome) => void): Promise<void> {
    const ofKind = (kind: string): WatchedFile[] => files.filter(({ name }) => kindOf(name) === kind);
    const attempt = async (file: WatchedFile, work: Promise<Holdings>): Promise<Outcome> => {
      const outcome = await work.then(
        (held) => ({ held }),
        (error: unknown) => ({ held: file.held, failure: failureOf(error) }),
      );
      done(file, outcome);
      return outcome;
    };
    for (const file of ofKind('configuration')) await attempt(file, this.#configure(file));
    const fresh: number[] = [];
    for (const file of ofKind('bundle')) await attempt(file, this.#install(file, fresh));
    // Once all are there, so that their order does not matter. One that cannot start shows among the problems.
    if (fresh.length > 0) await this.call('bundles.start', { ids: fresh });
    for (const file of ofKind('deployment')) await attempt(file, this.#deploy(file));
  }

  /** Leaves whatever another file holds too, as after a rename. */
  async remove(name: string, { bundleId, pids = [], deployment }: Holdings): Promise<void> {
    const others = this.holders().flatMap((other) => (other.name === name ? [] : other.held));
    if (bundleId !== undefined && !others.some((other) => other.bundleId === bundleId))
      await this.call('bundles.uninstall', { ids: [bundleId], refresh: true });
    for (const pid of pids.filter((pid) => !others.some((other) => other.pids?.includes(pid))))
      await this.call('configurations.delete', { pid }).catch(unlessGone);
    if (deployment === undefined || others.some((other) => other.deployment === deployment)) return;
    const { packages } = await this.call('deployments.list', {});
    if (packages.some((each) => each.name === deployment))
      raise(await this.call('deployments.uninstall', { name: deployment }));
  }

  async #configure({ name, bytes, held }: WatchedFile): Promise<Holdings> {
    const pids = (await this.call('configurations.import', { files: [{ name, bytes }] })).map(({ pid }) => pid);
    await this.remove(name, { pids: held.pids?.filter((pid) => !pids.includes(pid)) });
    return { pids };
  }

  async #deploy({ name, bytes, held }: WatchedFile): Promise<Holdings> {
    const { id, name: deployment } = await this.call('deployments.stage', { kind: 'file', name, bytes });
    try {
      raise(await this.call('deployments.install', { id }));
    } catch (error) {
      await this.call('deployments.discard', { id });
      throw error;
    }
    if (held.deployment !== deployment) await this.remove(name, held);
    return { deployment };
  }

  async #install({ name, bytes, held }: WatchedFile, fresh: number[]): Promise<Holdings> {
    const url = pathToFileURL(join(this.folder, name)).href;
    const rows = await this.call('bundles.list', {});
    const others = this.holders().filter((other) => other.name !== name);
    const isHeld = (id: number, gone: boolean): boolean =>
      others.some((other) => other.gone === gone && other.held.bundleId === id);
    const there = rows.find(({ location }) => location === url);
    // A bundle keeps its first location, also when another file takes it over.
    const taken = there !== undefined && isHeld(there.id, false);
    const [item] = await this.call('staging.add', taken ? { kind: 'file', name, bytes } : { kind: 'url', url });
    if (!item?.bundle) throw new CallError(item?.failure ?? { code: 'READ_ERROR', message: `${name} is no bundle.` });
    // A new version under a new file name is an update, so that the bundle keeps its data.
    const updates =
      rows.find(({ id }) => id === held.bundleId)?.id ??
      (taken ? undefined : there?.id) ??
      item.bundle.installed.find(({ id }) => isHeld(id, true) && !isHeld(id, false))?.id;
    const [outcome] = await this.call('staging.commit', { items: [{ id: item.id, updates }], start: false });
    if (outcome?.bundleId === undefined) throw new CallError(outcome?.failure ?? failureOf(`${name} was skipped.`));
    if (updates === undefined && item.bundle.startable) fresh.push(outcome.bundleId);
    return { bundleId: outcome.bundleId };
  }
}

function raise({ failure }: { failure?: Failure }): void {
  if (failure) throw new CallError(failure);
}

/** An operator may have removed it already. */
function unlessGone(error: unknown): void {
  if (failureOf(error).code !== 'NOT_FOUND') throw error;
}
