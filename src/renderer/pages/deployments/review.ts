// One package on its way from a source, through the operator's review, to its outcome.
import { createStore, type StoreApi } from 'zustand';
import type { Failure } from '../../../contract/declare';
import type { DeploymentRecord, PackageSource } from '../../../contract/deployments';
import type { LazySource } from '../../install/sources';
import { client, failureOf } from '../../state/client';
import { refreshDiagnosis } from '../../state/diagnosis';
import { useSession } from '../../state/session';
import { toast } from '../../ui/toast';
import { headline } from './text';

export type Request = PackageSource | LazySource | { kind: 'uninstall'; name: string };

export interface ReviewState {
  phase: 'reading' | 'review' | 'running' | 'done';
  /** The file's, until the package's own is known. */
  name: string;
  stagedId?: number;
  region?: string;
  forced: boolean;
  record?: DeploymentRecord;
  /** It could not be read, or the answer never came. */
  failure?: Failure;
}

const FORGOTTEN: Failure = {
  code: 'NOT_STAGED',
  message: 'The runtime no longer holds the package, after a restart or a lost connection.',
  remedy: 'Add it again.',
};

async function sourceOf(request: PackageSource | LazySource): Promise<PackageSource> {
  if (!('read' in request)) return request;
  const source = await request.read();
  if (source.kind !== 'folder') return source;
  throw new Error('It is a folder. "mortise pack" makes a .dp file of it.');
}

export class Review {
  readonly store: StoreApi<ReviewState>;
  readonly kind: 'deploy' | 'back' | 'uninstall';
  readonly #stopWatching: () => void;
  #closed = false;

  constructor(request: Request, region?: string) {
    const kind = 'kind' in request ? request.kind : 'file';
    const name = 'url' in request ? request.url : request.name;
    this.kind = kind === 'uninstall' ? kind : kind === 'previous' ? 'back' : 'deploy';
    this.store = createStore<ReviewState>(() => ({ phase: 'review', name, region, forced: false }));
    // Another boot may give the same id to another package.
    this.#stopWatching = useSession.subscribe(({ ready }) => {
      const { phase, stagedId } = this.store.getState();
      if (!ready && phase === 'review' && stagedId !== undefined) this.#fail(FORGOTTEN);
    });
    if (!('kind' in request) || request.kind !== 'uninstall') void this.#stage(request);
  }

  async run(): Promise<void> {
    const { name, stagedId: id, region, forced } = this.store.getState();
    this.store.setState({ phase: 'running', stagedId: undefined });
    try {
      const { record } = await (id === undefined
        ? client.call('deployments.uninstall', { name, forced })
        : client.call('deployments.install', { id, region }));
      this.store.setState({ phase: 'done', record });
      if (this.#closed && record) toast({ title: headline(record), tone: record.failure ? 'danger' : undefined });
      void refreshDiagnosis();
    } catch (thrown) {
      this.#fail(failureOf(thrown));
      if (this.#closed) toast({ title: `${name}: ${failureOf(thrown).message}`, tone: 'danger' });
    }
  }

  /** A deployment that is running goes on, and a toast tells of its end. */
  close(): void {
    const { stagedId: id } = this.store.getState();
    this.#closed = true;
    this.#stopWatching();
    // If the runtime cannot be told, it has gone, and what was staged with it.
    if (id !== undefined) client.call('deployments.discard', { id }).catch(() => undefined);
  }

  async #stage(request: PackageSource | LazySource): Promise<void> {
    this.store.setState({ phase: 'reading' });
    try {
      const { id, name } = await client.call('deployments.stage', await sourceOf(request));
      this.store.setState({ phase: 'review', stagedId: id, name });
      if (this.#closed) this.close();
    } catch (thrown) {
      this.#fail(failureOf(thrown));
    }
  }

  #fail(failure: Failure): void {
    this.store.setState({ phase: 'done', stagedId: undefined, failure });
  }
}
