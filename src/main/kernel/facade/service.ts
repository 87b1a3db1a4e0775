import {
  type Bundle,
  IllegalStateException,
  type Properties,
  type ServiceReference,
  type ServiceRegistration,
} from '../../../api';
import { sealClass } from '../../../api/seal';
import type { Kernel } from '../kernel';
import { isAssignable } from '../registry/class-space';
import type { Registration } from '../registry/registration';
import { copyOfBytes, isBytes, isObject } from '../security/crossing';

const holdsBytes = (value: unknown): boolean =>
  isObject(value) && (isBytes(value) || (Array.isArray(value) && value.some(holdsBytes)));

/** All else in a property is frozen or a view. */
function withOwnBytes(value: unknown): unknown {
  if (!holdsBytes(value)) return value;
  return Array.isArray(value) ? Object.freeze(value.map(withOwnBytes)) : copyOfBytes(value as object);
}

export class ReferenceFacade implements ServiceReference {
  readonly #kernel: Kernel;
  readonly #registration: Registration;

  constructor(kernel: Kernel, registration: Registration) {
    this.#kernel = kernel;
    this.#registration = registration;
    Object.freeze(this);
  }

  getProperty(key: string): unknown {
    return withOwnBytes(this.#registration.properties.get(key));
  }

  getPropertyKeys(): string[] {
    return this.#registration.properties.entries().map(([key]) => key);
  }

  getProperties(): Properties {
    return Object.fromEntries(
      this.#registration.properties.entries().map(([key, value]) => [key, withOwnBytes(value)]),
    );
  }

  getBundle(): Bundle | undefined {
    return this.#registration.state === 'unregistered' ? undefined : this.#registration.owner.bundle;
  }

  getUsingBundles(): Bundle[] {
    return this.#registration.users.map(({ bundle }) => bundle);
  }

  isAssignableTo(bundle: Bundle, name: string): boolean {
    return isAssignable(this.#kernel, this.#registration, this.#kernel.table.recordOf(bundle), name);
  }

  compareTo(other: ServiceReference): number {
    const ours = this.#registration;
    const theirs = this.#kernel.registry.registrationOf(other);
    return Math.sign(ours.ranking - theirs.ranking || theirs.id - ours.id);
  }

  toString(): string {
    return `${this.#registration.names.join(', ')} [${this.#registration.id}]`;
  }
}
sealClass(ReferenceFacade);

export class RegistrationFacade implements ServiceRegistration {
  readonly #kernel: Kernel;
  readonly #registration: Registration;

  constructor(kernel: Kernel, registration: Registration) {
    this.#kernel = kernel;
    this.#registration = registration;
    Object.freeze(this);
  }

  getReference(): ServiceReference {
    const { state, reference } = this.#registration;
    if (state === 'unregistered')
      throw new IllegalStateException(`The service ${String(reference)} has been unregistered.`);
    return reference;
  }

  setProperties(properties?: Properties): void {
    this.#kernel.registry.modify(this.#registration, properties);
  }

  unregister(): void {
    this.#kernel.registry.unregister(this.#registration);
  }

  [Symbol.dispose](): void {
    if (this.#registration.state === 'registered') this.unregister();
  }
}
sealClass(RegistrationFacade);
