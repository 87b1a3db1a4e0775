import { BundleException, type StartOptions, type StopOptions } from '../../../api';
import { hasJavaActivator } from '../content';
import type { Kernel } from '../kernel';
import { parseClauses, splitList } from '../module/clauses';
import type { Revision } from '../module/revision';
import type { Hold } from './lock';
import type { BundleRecord } from './record';

/** Which packages set off a lazy bundle (Core 4.4.6). Nothing if the bundle is not lazy. */
function lazyPolicy({ headers }: Revision): ((packageName: string) => boolean) | undefined {
  const [policy] = parseClauses(headers.get('Bundle-ActivationPolicy') ?? '');
  if (policy?.paths[0] !== 'lazy') return undefined;
  const { include, exclude } = policy.directives;
  return (name) => (include === undefined || splitList(include).includes(name)) && !splitList(exclude).includes(name);
}

/** Why a bundle can never be started, if so. */
export function startRefusal(record: BundleRecord): BundleException | undefined {
  const { revision, generation, label } = record;
  if (revision.isFragment) {
    return new BundleException('INVALID_OPERATION', `${label} is a fragment, which is neither started nor stopped.`, {
      remedy: 'Start or stop its host instead.',
    });
  }
  if (!generation.java || !hasJavaActivator(revision.headers, generation.content)) return undefined;
  const activator = revision.headers.get('Bundle-Activator');
  return new BundleException(
    'UNSUPPORTED_OPERATION',
    `${label} has the Java activator ${activator}, and Mortise never runs Java.`,
    {
      remedy: 'It can be resolved and inspected here. Run it in a Java framework.',
    },
  );
}

/** Decides whether a bundle should run: by what was asked, its start level and its activation policy. */
export class Starter {
  constructor(private readonly kernel: Kernel) {}

  /** Runs a state change once those before it have ended. One that would wait for itself is refused. */
  async transition<T>(record: BundleRecord, verb: string, change: (hold: Hold) => T | Promise<T>): Promise<T> {
    const { table, container } = this.kernel;
    this.kernel.assertRunning();
    container.assertNotResolving();
    table.assertInstalled(record);
    if (this.#isInside(record)) {
      throw new BundleException(
        'STATECHANGE_ERROR',
        `${record.label} cannot be ${verb} from within its own activator.`,
        {
          remedy: 'Do it after the activator has returned, from a timer or a listener.',
        },
      );
    }
    return record.lock.run((hold) => {
      table.assertInstalled(record);
      return change(hold);
    });
  }

  async start(record: BundleRecord, { transient, activationPolicy }: StartOptions = {}): Promise<void> {
    const { table, startLevels, calls } = this.kernel;
    if (record.state === 'STARTING' && this.#isInside(record)) return;
    // An activator does not wait for a refresh, since the refresh may be waiting for it.
    const patient = calls.holds.length === 0;
    const suspension = await this.transition(record, 'started', async (hold) => {
      const refusal = startRefusal(record);
      if (refusal) throw refusal;
      if (transient && !startLevels.admits(record)) throw this.#aboveLevel(record);
      const mode = activationPolicy ? 'declared' : 'eager';
      table.saveSettings(record, transient ? { flag: undefined } : { autostart: mode, flag: undefined });
      record.wanted = mode;
      if (record.suspension && patient) return { ended: record.suspension };
      try {
        await this.#run(record, hold);
      } catch (error) {
        if (transient) record.wanted = undefined;
        throw error;
      }
      return undefined;
    });
    if (!suspension) return;
    await suspension.ended;
    await this.transition(record, 'started', (hold) => this.#run(record, hold));
  }

  async stop(record: BundleRecord, { transient }: StopOptions = {}): Promise<void> {
    await this.transition(record, 'stopped', (hold) => {
      if (record.revision.isFragment) throw startRefusal(record);
      if (!transient) this.kernel.table.saveSettings(record, { autostart: 'stopped' });
      record.wanted = record.failure = undefined;
      this.kernel.changes.bundle(record);
      return this.kernel.activator.deactivate(record, hold);
    });
  }

  /** Starts or stops the bundle to suit its level and what was last asked. Failures become framework events. */
  settle(record: BundleRecord): Promise<void> {
    return this.#quietly(record, (hold) => {
      if (!this.kernel.startLevels.admits(record)) return this.kernel.activator.deactivate(record, hold);
      return record.suspension ? undefined : this.#run(record, hold);
    });
  }

  /** Stops the bundle without changing whether it should run. */
  pause(record: BundleRecord): Promise<void> {
    return this.#quietly(record, (hold) => this.kernel.activator.deactivate(record, hold));
  }

  /** Activates a lazy bundle, if its policy covers the package. */
  noteUse(record: BundleRecord, packageName: string): void {
    const { activation } = record;
    if (!activation?.lazy || !lazyPolicy(record.revision)?.(packageName)) return;
    activation.lazy = false;
    const activated = this.#quietly(record, (hold) =>
      record.activation === activation && record.state === 'STARTING'
        ? this.kernel.activator.activate(record, hold)
        : undefined,
    );
    this.kernel.calls.current?.triggered?.push(activated);
  }

  #quietly(record: BundleRecord, change: (hold: Hold) => Promise<void> | undefined): Promise<void> {
    const { calls, table, events } = this.kernel;
    return calls
      .detached(() => record.lock.run((hold) => (table.has(record) ? change(hold) : undefined)))
      .catch((error: unknown) => events.error(record, error));
  }

  async #run(record: BundleRecord, hold: Hold): Promise<void> {
    const { startLevels, container, activator } = this.kernel;
    if (!record.wanted || record.state === 'ACTIVE' || !startLevels.admits(record)) return;
    // An update may have brought a Java activator.
    const refusal = startRefusal(record);
    if (refusal) {
      record.wanted = undefined;
      throw (record.failure = refusal);
    }
    container.ensureResolved(record);
    if (record.wanted === 'eager' || !lazyPolicy(record.revision)) await activator.activate(record, hold);
    else if (!record.activation) activator.awaitFirstUse(record);
  }

  #isInside(record: BundleRecord): boolean {
    return this.kernel.calls.holds.some(({ lock }) => lock === record.lock);
  }

  #aboveLevel({ label, settings }: BundleRecord): BundleException {
    const levels = `its start level is ${settings.startLevel} and the framework's is ${this.kernel.startLevels.active}`;
    return new BundleException('START_TRANSIENT_ERROR', `${label} cannot be started transiently: ${levels}.`, {
      remedy: "Raise the framework's start level, or lower the bundle's.",
    });
  }
}
