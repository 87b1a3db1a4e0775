import { type Permission, SecurityException } from '../../../api';
import type { Kernel } from '../kernel';
import type { BundleRecord } from '../lifecycle/record';

/** Decides what a bundle has been granted. */
export interface Policy {
  implies(record: BundleRecord, permission: Permission): boolean;
}

/** The one place where permissions are checked. */
export class Security {
  /** An empty table allows everything, as OSGi says. */
  policy: Policy = { implies: () => true };

  constructor(private readonly kernel: Kernel) {}

  holds(record: BundleRecord, permission: Permission): boolean {
    return record.isSystem || this.policy.implies(record, permission);
  }

  allows(permission: Permission): boolean {
    const frame = this.kernel.calls.current;
    return !frame || this.holds(frame.bundle, permission);
  }

  check(permission: Permission): void {
    if (!this.allows(permission)) throw new SecurityException(`The policy denies ${String(permission)}.`);
  }
}
