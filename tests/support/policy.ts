import { type Bundle, ConditionalPermissionInfo, type Permission, smallestGrant } from '../../src';
import type { Kernel } from '../../src/main/kernel/kernel';
import { exactLocation } from '../../src/main/kernel/security/conditions';
import { readPolicy } from '../../src/main/kernel/security/policy-files';

export const ALLOW_ALL = 'allow { (java.security.AllPermission) }';

/** The condition for the bundle that `startFramework` installs under a name. `*` is any text. */
export const at = (name: string) => `[org.osgi.service.condpermadmin.BundleLocationCondition "test:${name}"]`;

/** Replaces the table. In a runtime, use the shell: `policy add 'ROW'`, `policy import FILE`, `grant NAME TYPE …`. */
export function setPolicy(kernel: Kernel, text: string): void {
  kernel.security.policy.setRows(readPolicy(text).rows);
}

function prepend(kernel: Kernel, decision: string, bundle: Bundle, permissions: Permission[]): void {
  const { policy } = kernel.security;
  const { rows } = policy.state;
  const conditions = [exactLocation(kernel.table.recordOf(bundle).location)];
  const row = new ConditionalPermissionInfo({ decision, conditions, permissions: permissions.map(smallestGrant) });
  policy.setRows([row, ...(rows.length > 0 ? rows : readPolicy(ALLOW_ALL).rows)]);
}

/** Denies one bundle these permissions, and leaves all else as it is. */
export const deny = (kernel: Kernel, bundle: Bundle, ...permissions: Permission[]) =>
  prepend(kernel, 'deny', bundle, permissions);

export const allow = (kernel: Kernel, bundle: Bundle, ...permissions: Permission[]) =>
  prepend(kernel, 'allow', bundle, permissions);

/** Runs a test's own code with the bundle on the call chain. */
export const as = <T>(kernel: Kernel, bundle: Bundle, code: () => T): T =>
  kernel.calls.enter(kernel.table.recordOf(bundle), code);
