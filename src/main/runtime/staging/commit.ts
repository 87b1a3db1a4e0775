import type { Input, Output, Payload } from '../../../contract';
import type { InstallRequest } from '../../kernel/lifecycle/installer';
import type { BundleRecord } from '../../kernel/lifecycle/record';
import { startRefusal } from '../../kernel/lifecycle/starter';
import type { RuntimeContext } from '../context';
import { describeFailure } from '../failures';
import { recordById } from '../handlers/bundle-rows';
import { refuseSystem, resolveAll, startBundle } from '../handlers/bundles';
import { locationFor, type Stage } from './stage';

interface Job {
  readonly id: number;
  readonly updates?: number;
  record?: BundleRecord;
  error?: unknown;
}

/** Carries a batch out. Each item succeeds or fails by itself. */
class Commit {
  constructor(
    private readonly context: RuntimeContext,
    private readonly stage: Stage,
    private readonly jobs: readonly Job[],
  ) {}

  /** All in one transaction. */
  install(): void {
    const { kernel, system } = this.context;
    const taken = new Set<string>();
    const requests = new Map<Job, InstallRequest>();
    for (const job of this.jobs.filter(({ updates }) => updates === undefined)) {
      try {
        const item = this.stage.get(job.id);
        requests.set(job, { location: locationFor(kernel, item, taken), artifact: item.artifact });
      } catch (error) {
        job.error = error;
      }
    }
    if (requests.size === 0) return;
    this.#progress({ phase: 'installing', done: 0, total: this.jobs.length });
    const outcomes = kernel.installer.installAll(system, [...requests.values()]);
    [...requests.keys()].forEach((job, index) => Object.assign(job, outcomes[index]));
  }

  /** Gives the updated bundles, which are left stopped. */
  async update(): Promise<BundleRecord[]> {
    const { kernel } = this.context;
    const jobs = this.jobs.filter(({ updates }) => updates !== undefined);
    await this.#each('installing', jobs, this.jobs.length, async (job) => {
      const { artifact, name } = this.stage.get(job.id);
      const record = recordById(kernel, job.updates ?? 0);
      refuseSystem(record, 'updated');
      await kernel.installer.replace(record, artifact, name);
      job.record = record;
    });
    return jobs.flatMap(({ record }) => record ?? []);
  }

  async rewire(updated: readonly BundleRecord[], refresh: boolean): Promise<void> {
    const { refresher, starter } = this.context.kernel;
    this.#progress({ phase: 'resolving', done: 0, total: this.jobs.length });
    if (refresh && updated.length > 0) await refresher.refresh(updated);
    await resolveAll(this.context);
    for (const record of updated) await starter.settle(record);
    for (const job of this.jobs) if (job.updates !== undefined) job.error ??= job.record?.failure;
  }

  async start(): Promise<void> {
    const jobs = this.jobs.filter(({ record, error }) => record && error === undefined && !startRefusal(record));
    await this.#each('starting', jobs, jobs.length, async ({ id, record }) => {
      if (record && this.stage.has(id)) await startBundle(this.context, record);
    });
  }

  async #each(
    phase: 'installing' | 'starting',
    jobs: readonly Job[],
    total: number,
    step: (job: Job) => Promise<void>,
  ): Promise<void> {
    for (const [index, job] of jobs.entries()) {
      this.#progress({ phase, done: total - jobs.length + index, total, itemId: job.id });
      await step(job).catch((error: unknown) => (job.error = error));
      // Lets a cancellation in.
      await new Promise(setImmediate);
    }
  }

  #progress(progress: Payload<'staging.progress'>): void {
    this.context.emit('staging.progress', progress);
  }
}

export async function commit(
  context: RuntimeContext,
  stage: Stage,
  { items, start, refresh = true }: Input<'staging.commit'>,
): Promise<Output<'staging.commit'>> {
  const jobs: Job[] = items.map((item) => ({ ...item }));
  const steps = new Commit(context, stage, jobs);
  try {
    steps.install();
    await steps.rewire(await steps.update(), refresh);
    if (start) await steps.start();
  } finally {
    stage.discard(items.map(({ id }) => id));
  }
  return jobs.map(({ id, record, error }) => ({
    id,
    bundleId: record?.id,
    failure: error === undefined ? undefined : describeFailure(error),
  }));
}
