import {
  type Bundle,
  type DeploymentSession,
  type ResourceProcessor,
  ResourceProcessorException,
  type ServiceReference,
} from '../../../api';
import { messageOf, remedyOf } from '../../../api/errors';
import type { ServiceHost } from '../host';
import { refusal } from './failures';

export interface Participant {
  readonly pid: string;
  readonly bundle: Bundle;
  readonly reference: ServiceReference<ResourceProcessor>;
  readonly service: ResourceProcessor;
}

export interface Meeting {
  readonly host: ServiceHost;
  /** For each call of a processor. */
  readonly timeoutMs: number;
  /** Throws if there is none that may serve the package. */
  locate(pid: string): ServiceReference<ResourceProcessor>;
  sessionFor(processor: Bundle): DeploymentSession;
}

type Call = (service: ResourceProcessor) => unknown;

const absent = (pid: string): Error =>
  refusal('PROCESSOR_NOT_FOUND', `The resource processor ${pid} has gone.`, 'Start its bundle, and try again.');

/** A processor's failure, under the code that Deployment Admin gives it. */
function translated({ pid, bundle }: Participant, error: unknown, preparing: boolean): Error {
  const code = error instanceof ResourceProcessorException ? error.code : undefined;
  const message = bundle.getBundleId() === 0 ? messageOf(error) : `The processor ${pid} failed: ${messageOf(error)}`;
  const other = preparing || code === ResourceProcessorException.CODE_PREPARE ? 'COMMIT_ERROR' : 'OTHER_ERROR';
  const isShared = code === ResourceProcessorException.CODE_RESOURCE_SHARING_VIOLATION;
  return refusal(isShared ? 'RESOURCE_SHARING_VIOLATION' : other, message, remedyOf(error), error);
}

/** The resource processors that have joined one session (Compendium 114.7). */
export class Participants {
  readonly #joined = new Map<string, Participant>();
  #active: Participant | undefined;

  constructor(private readonly meeting: Meeting) {}

  /** The last to join first, which is the order of prepare, commit and rollback. */
  get all(): Participant[] {
    return [...this.#joined.values()].reverse();
  }

  has(pid: string): boolean {
    return this.#joined.has(pid);
  }

  /** Calls the processor, after its `begin` if this is its first use. */
  async use(pid: string, call: Call): Promise<void> {
    await this.#call(this.#joined.get(pid) ?? (await this.#join(pid)), call);
  }

  prepare(participant: Participant): Promise<void> {
    return this.#call(participant, (service) => service.prepare(), true);
  }

  /** Gives those that failed. */
  async end(verb: 'commit' | 'rollback', onError: (error: unknown) => void): Promise<Participant[]> {
    const failed: Participant[] = [];
    for (const participant of this.all) {
      await this.#call(participant, (service) => service[verb]()).catch((error: unknown) => {
        failed.push(participant);
        onError(error);
      });
    }
    return failed;
  }

  /** Tells the processor whose call is in progress, if there is one. */
  cancel(): void {
    const { host } = this.meeting;
    const active = this.#active;
    if (!active) return;
    host
      .callAs(active.bundle, async () => active.service.cancel?.())
      .catch((error: unknown) => host.report(active.bundle, error));
  }

  release(): void {
    for (const { reference } of this.all) this.meeting.host.context.ungetService(reference);
    this.#joined.clear();
  }

  async #join(pid: string): Promise<Participant> {
    const reference = this.meeting.locate(pid);
    const [bundle, service] = [reference.getBundle(), this.meeting.host.context.getService(reference)];
    if (!bundle || !service) throw absent(pid);
    const participant = { pid, bundle, reference, service };
    const session = this.meeting.sessionFor(bundle);
    this.#joined.set(pid, participant);
    await this.#call(participant, () => service.begin(session));
    return participant;
  }

  async #call(participant: Participant, call: Call, preparing = false): Promise<void> {
    const { host, timeoutMs } = this.meeting;
    const { pid, bundle, reference, service } = participant;
    if (!reference.getBundle()) throw absent(pid);
    let stopTimer = (): void => undefined;
    const late = new Promise<true>((resolve) => (stopTimer = host.clock.after(timeoutMs, () => resolve(true))));
    this.#active = participant;
    try {
      const returned = host.callAs(bundle, async () => {
        try {
          await call(service);
        } catch (error) {
          // Reading what a bundle threw may run its code, so that happens here, with it on the call chain.
          throw translated(participant, bundle.getBundleId() === 0 ? error : host.inert(error), preparing);
        }
      });
      if (!(await Promise.race([returned, late]))) return;
      this.cancel();
      const message = `The processor ${pid} did not return within ${timeoutMs / 1000} s.`;
      throw refusal('TIMEOUT', message, 'Mend it, or raise the framework property mortise.deployment.call.timeout.');
    } finally {
      stopTimer();
      this.#active = undefined;
    }
  }
}
