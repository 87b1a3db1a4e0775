import {
  type Bundle,
  IllegalArgumentException,
  IllegalStateException,
  type Monitorable,
  MonitorPermission,
  StatusVariable,
} from '../../../api';
import { messageOf } from '../../../api/errors';
import { ID_FORM, isMonitorId, quoted } from '../../../api/monitor/paths';
import type { ServiceHost } from '../host';

export const ANSWER_MS = 5_000;
const MAX_VARIABLES = 10_000;
const MAX_TEXT = 1_000;
const REPORT_EVERY_MS = 60_000;

/** Reports a fault that recurs with each sample at most once a minute. */
export function sparingReporter(host: ServiceHost, bundle: Bundle): (error: unknown) => void {
  let last = -Infinity;
  return (error) => {
    if (Math.abs(host.clock.now() - last) < REPORT_EVERY_MS) return;
    last = host.clock.now();
    host.privileged(() => host.report(bundle, error));
  };
}

const textOf = (value: unknown): string | undefined =>
  typeof value === 'string' ? value.slice(0, MAX_TEXT) : undefined;

/** One Monitorable service. All calls into it pass through here, and only checked values and our own errors come out. */
export class Publisher {
  /** The variables whose events are switched off. */
  readonly silenced = new Set<string>();
  readonly #report: (error: unknown) => void;
  /** The names as last listed, each with what it takes to publish it. */
  #declared = new Map<string, MonitorPermission>();

  constructor(
    private readonly host: ServiceHost,
    readonly pid: string,
    readonly bundle: Bundle,
    private readonly service: Monitorable,
  ) {
    this.#report = sparingReporter(host, bundle);
  }

  /** Those that it may publish, in no order. */
  names(): string[] {
    const declared = new Map<string, MonitorPermission>();
    for (const name of this.#call(this.pid, () => this.#list())) {
      if (isMonitorId(name)) {
        declared.set(name, this.#declared.get(name) ?? new MonitorPermission(`${this.pid}/${name}`, 'publish'));
      } else {
        const message = `${quoted(name)} cannot name a status variable, so it is left out of ${this.pid}.`;
        this.#report(new IllegalArgumentException(message, { remedy: ID_FORM }));
      }
    }
    this.#declared = declared;
    return [...declared.keys()].filter((name) => this.mayPublish(name));
  }

  /** Asks the Monitorable only about a name that is new, since changes may be reported at a high rate. */
  declares(name: string): boolean {
    if (!this.#declared.has(name)) this.names();
    return this.#declared.has(name);
  }

  mayPublish(name: string, bundle = this.bundle): boolean {
    const permission = this.#declared.get(name);
    return permission !== undefined && this.host.holds(bundle, permission);
  }

  notifies(name: string): boolean {
    return this.#call(`${this.pid}/${name}`, () => this.service.notifiesOnChange?.(name) === true);
  }

  description(name: string): string | undefined {
    return this.#call(`${this.pid}/${name}`, () => textOf(this.service.getDescription?.(name)));
  }

  unit(name: string): string | undefined {
    return this.#call(`${this.pid}/${name}`, () => textOf(this.service.getUnit?.(name))?.slice(0, 16));
  }

  /** Throws or rejects. An answer that is ready costs no promise and no timer. */
  read(name: string): StatusVariable | Promise<StatusVariable> {
    const path = `${this.pid}/${name}`;
    const verify = (answer: unknown): StatusVariable => {
      if (StatusVariable.is(answer) && answer.getID() === name) return answer;
      throw new TypeError(`getStatusVariable must give a StatusVariable with the id ${name}.`);
    };
    return this.#call(path, () => {
      const answer = this.service.getStatusVariable(name);
      return StatusVariable.is(answer) ? verify(answer) : this.#awaited(path, answer, verify);
    });
  }

  async reset(name: string): Promise<boolean> {
    const path = `${this.pid}/${name}`;
    return this.#call(path, () => this.#awaited(path, this.service.resetStatusVariable?.(name), (did) => did === true));
  }

  #list(): unknown[] {
    const names: unknown = this.service.getStatusVariableNames();
    const length = Array.isArray(names) ? names.length : Infinity;
    if (!(length <= MAX_VARIABLES))
      throw new TypeError(`getStatusVariableNames must give an array of at most ${MAX_VARIABLES} names, at once.`);
    return Array.from({ length }, (_, index) => (names as unknown[])[index]);
  }

  #call<T>(subject: string, code: () => T): T {
    return this.host.callAs(this.bundle, () => {
      try {
        return code();
      } catch (error) {
        throw this.#fault(subject, error);
      }
    });
  }

  /** Called as the bundle, since a thenable and a thrown value may hold its code. */
  #awaited<T>(path: string, answer: unknown, verify: (value: unknown) => T): Promise<T> {
    return new Promise((resolve, reject) => {
      const cancel = this.host.clock.after(ANSWER_MS, () => {
        const error = new IllegalStateException(`${path} gave no answer in ${ANSWER_MS / 1000} s.`);
        this.#report(error);
        reject(error);
      });
      void new Promise((adopt) => adopt(answer))
        .then(verify)
        .then(resolve, (error: unknown) => reject(this.#fault(path, error)))
        .finally(cancel);
    });
  }

  #fault(subject: string, cause: unknown): Error {
    const message = `${subject} failed: ${messageOf(cause).slice(0, MAX_TEXT)}`;
    this.#report(new IllegalStateException(message, { cause }));
    return new IllegalStateException(message);
  }
}
