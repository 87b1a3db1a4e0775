import { type Permission, type ServiceEventType, ServicePermission } from '../../../api';
import { SERVICE } from '../../../api/permissions/framework';
import { type Chain, joined } from '../calls';
import type { Kernel } from '../kernel';
import type { BundleRecord } from '../lifecycle/record';
import type { ServiceProperties } from '../registry/properties';
import type { Registration } from '../registry/registration';
import { isContribution } from './contributions';
import { Membrane } from './membrane';
import type { Rules } from './rules';

const MAX_NAMED = 10_000;

interface Detailed {
  readonly rules: Rules;
  readonly permission: Permission;
}

/**
 * The registry's checks. Those of a lookup ask only the context's bundle and the frame's chain, since reading the stack
 * would be most of its cost, and a reference gives no power.
 */
export class ServicePolicy {
  readonly #byNames = new Map<string, Permission>();
  readonly #detailed = new WeakMap<ServiceProperties, Detailed>();
  readonly #membrane: Membrane;
  readonly #toBuiltIns: Membrane;

  constructor(private readonly kernel: Kernel) {
    this.#membrane = new Membrane(kernel, 'views');
    this.#toBuiltIns = new Membrane(kernel, 'as they are');
  }

  checkRegister(owner: BundleRecord, names: readonly string[]): void {
    const { security, system } = this.kernel;
    if (security.isOpen) return;
    for (const name of names) security.check(new ServicePermission(name, 'register'), owner.generation);
    // It decides for the policy, as in OSGi only a framework extension can. ServicePermission "*" must not suffice.
    if (isContribution(names)) security.checkAdmin(system, 'extensionLifecycle', owner.generation);
  }

  checkGet(user: BundleRecord, registration: Registration): void {
    const { security } = this.kernel;
    if (!security.isOpen) security.check(this.#toGet(registration), user.generation);
  }

  /** Whether the bundle may hear of the service. One that still uses it always hears that it goes. */
  hears(user: BundleRecord, registration: Registration, type: ServiceEventType): boolean {
    const { security } = this.kernel;
    if (type === 'UNREGISTERING' && registration.isUsedBy(user)) return true;
    return security.isOpen || user.isSystem || security.holds(user, this.#toGet(registration));
  }

  /** Those that the caller may get. If it was `seeking` them and the policy leaves it none, that is a denial. */
  visible(viewer: BundleRecord, registrations: Registration[], seeking: boolean): Registration[] {
    const { security } = this.kernel;
    const chain = this.#chainOf(viewer);
    if (security.isOpen || chain.length === 0) return registrations;
    const allowed = registrations.filter((registration) => security.allowsAll(chain, this.#toGet(registration)));
    const [best] = registrations;
    if (seeking && best && allowed.length === 0) security.noteDenial(chain, this.#toGet(best));
    return allowed;
  }

  /** What a user gets in place of the service object. Between bundles without code there is nothing to guard. */
  handOver(service: object | undefined, { owner, provision }: Registration, user: BundleRecord): object | undefined {
    const { code } = this.kernel.security;
    if (!service || owner === user || !(code.has(owner.generation) || code.has(user.generation))) return service;
    return (provision.builtIn ? this.#toBuiltIns : this.#membrane).service(service, owner.generation, user.generation);
  }

  /** What everyone gets in place of an object among a service's properties. */
  publish(value: object, owner: BundleRecord): unknown {
    const { security, system } = this.kernel;
    return security.code.has(owner.generation)
      ? this.#membrane.readOnly(value, owner.generation, system.generation)
      : value;
  }

  #chainOf({ generation }: BundleRecord): Chain {
    return joined(this.kernel.calls.chain, generation);
  }

  #toGet({ names, properties, owner }: Registration): Permission {
    const { security } = this.kernel;
    if (!security.usesFilters(SERVICE.type)) return this.#named(names);
    const { rules } = security;
    const known = this.#detailed.get(properties);
    if (known?.rules === rules) return known.permission;
    const registrant = security.subjectOf(owner.generation);
    const subject = { names, properties: Object.fromEntries(properties.entries()), registrant };
    const permission = new ServicePermission(subject, 'get');
    if (!owner.generation.credentials.signers) this.#detailed.set(properties, { rules, permission });
    return permission;
  }

  #named(names: readonly string[]): Permission {
    const key = names.length === 1 ? (names[0] ?? '') : ` ${JSON.stringify(names)}`;
    let permission = this.#byNames.get(key);
    if (!permission) {
      if (this.#byNames.size === MAX_NAMED) this.#byNames.clear();
      this.#byNames.set(key, (permission = new ServicePermission({ names, properties: {} }, 'get')));
    }
    return permission;
  }
}
