import type { BundleRecord } from './lifecycle/record';
import type { Registration } from './registry/registration';

/** Hears of all that a console shows, also where OSGi has no event: new users, wires, settings and failures. */
export interface Observer {
  bundle?(record: BundleRecord): void;
  service?(registration: Registration): void;
  startLevel?(): void;
}

/** Observers are the host's own code. They note the change and read the details later. */
export class Changes implements Observer {
  readonly #observers = new Set<Observer>();

  observe(observer: Observer): () => void {
    this.#observers.add(observer);
    return () => void this.#observers.delete(observer);
  }

  bundle(record: BundleRecord): void {
    for (const observer of this.#observers) observer.bundle?.(record);
  }

  service(registration: Registration): void {
    for (const observer of this.#observers) observer.service?.(registration);
  }

  startLevel(): void {
    for (const observer of this.#observers) observer.startLevel?.();
  }
}
