import { BundleException } from '../../../api';
import type { Input, Output, Payload } from '../../../contract';
import { infoOf } from '../../../contract/permission-info';
import type { GrantReport, PermissionFields } from '../../../contract/policy';
import type { Succession } from '../../../contract/staging';
import type { Endowment, InstallRequest } from '../../kernel/lifecycle/installer';
import type { BundleRecord } from '../../kernel/lifecycle/record';
import { startRefusal } from '../../kernel/lifecycle/starter';
import { regionsOf } from '../../kernel/regions';
import { grant } from '../../kernel/security/granting';
import type { RuntimeContext } from '../context';
import { describeFailure } from '../failures';
import { recordById } from '../handlers/bundle-rows';
import { refuseSystem, resolveAll, startBundle } from '../handlers/bundles';
import { grantView } from '../handlers/policy-views';
import { inRegion, place, type Placement, type OwnStage } from './stage';
import { successionView } from './succession-view';

interface Job {
  readonly id: number;
  readonly updates?: number;
  readonly grant?: readonly PermissionFields[];
  record?: BundleRecord;
  granted?: GrantReport;
  succession?: Succession;
  error?: unknown;
}

type Request = InstallRequest & Placement & { readonly job: Job };

/** Carries a batch out. Each item succeeds or fails by itself. */
class Commit {
  constructor(
    private readonly context: RuntimeContext,
    private readonly stage: OwnStage,
    private readonly jobs: readonly Job[],
  ) {}

  /** One transaction for each region. */
  install(region: string | undefined): void {
    const taken = new Set<string>();
    const requests: Request[] = [];
    for (const job of this.jobs.filter(({ updates }) => updates === undefined)) {
      try {
        const item = this.stage.get(job.id);
        const placement = place(this.context.kernel, item, taken, region);
        this.stage.checkLocation(placement.location);
        requests.push({ job, artifact: item.artifact, endow: this.#endowment(job), ...placement });
      } catch (error) {
        job.error = error;
      }
    }
    if (requests.length > 0) this.#progress({ phase: 'installing', done: 0, total: this.jobs.length });
    for (const [target, group] of Map.groupBy(requests, (request) => request.region)) this.#installInto(target, group);
  }

  /** Gives the updated bundles, which are left stopped. */
  async update(): Promise<BundleRecord[]> {
    const { kernel } = this.context;
    const jobs = this.jobs.filter(({ updates }) => updates !== undefined);
    await this.#each('installing', jobs, this.jobs.length, async (job) => {
      const { artifact, name } = this.stage.get(job.id);
      const record = recordById(kernel, job.updates ?? 0);
      refuseSystem(record, 'updated');
      this.stage.checkLocation(record.location);
      const succession = await kernel.installer.replace(record, artifact, name, undefined, this.#endowment(job));
      job.succession = successionView(kernel, succession);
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

  #endowment(job: Job): Endowment | undefined {
    const { kernel } = this.context;
    const wanted = job.grant?.map(infoOf);
    return wanted && ((generation) => (job.granted = grantView(kernel, grant(kernel, generation, wanted))));
  }

  #installInto(region: string | undefined, requests: readonly Request[]): void {
    const { kernel, system } = this.context;
    const locations = requests.map(({ location }) => location);
    const outcomes = inRegion(kernel, region, locations, () => kernel.installer.installAll(system, requests));
    for (const [index, { job }] of requests.entries()) {
      const { record } = Object.assign(job, outcomes[index]);
      if (!record || region === undefined || regionsOf(kernel).model.members.get(record.id) === region) continue;
      job.record = undefined;
      job.error = new BundleException(
        'INVALID_OPERATION',
        `${record.label} is installed from there already, but has left region "${region}".`,
        { remedy: `Move bundle ${record.id} back, or install a copy of the file.` },
      );
    }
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
  stage: OwnStage,
  { items, region, start, refresh = true }: Input<'staging.commit'>,
): Promise<Output<'staging.commit'>> {
  const jobs: Job[] = items.map((item) => ({ ...item }));
  const steps = new Commit(context, stage, jobs);
  try {
    stage.checkGrants(items);
    steps.install(region);
    await steps.rewire(await steps.update(), refresh);
    if (start) await steps.start();
  } finally {
    stage.discard(items.map(({ id }) => id));
  }
  return jobs.map(({ id, record, granted, succession, error }) => ({
    id,
    bundleId: record?.id,
    granted: record && granted,
    succession,
    failure: error === undefined ? undefined : describeFailure(error),
  }));
}
