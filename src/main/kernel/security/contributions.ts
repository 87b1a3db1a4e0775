import { ConditionFactory, PermissionFactory, type ServiceName } from '../../../api';
import type { Kernel } from '../kernel';
import type { Registration } from '../registry/registration';

const TYPE_PROPERTIES = new Map<string, string>([
  [ConditionFactory, 'condition.type'],
  [PermissionFactory, 'permission.type'],
]);

/** Whether a service of these names has a say in the policy. */
export const isContribution = (names: readonly string[]): boolean => names.some((name) => TYPE_PROPERTIES.has(name));

/** The best service that contributes a type of condition or of permission. */
export function contributorOf(kernel: Kernel, factory: ServiceName, type: string): Registration | undefined {
  const key = TYPE_PROPERTIES.get(factory) ?? '';
  return kernel.registry.named(factory).find(({ properties }) => [properties.get(key)].flat().includes(type));
}

/** Thrown in place of running a contributor's code, for a question that must run none. */
export class Undecidable extends Error {}

/** One question to the policy. */
export class Inquiry {
  /** Whether the answer may be kept. */
  lasting = true;
  #shared: Map<string, Map<unknown, unknown>> | undefined;

  constructor(readonly runsCode: boolean) {}

  /** Call it before any code of a bundle. */
  beforeCode(): void {
    if (!this.runsCode) throw new Undecidable();
  }

  /** What the postponed conditions of a type share. */
  sharedBy(type: string): Map<unknown, unknown> {
    const shared = (this.#shared ??= new Map()).get(type) ?? new Map<unknown, unknown>();
    this.#shared.set(type, shared);
    return shared;
  }
}
