import type { Bundle } from '../bundle';
import type { ConditionInfo, Permission, PermissionInfo } from '../permissions';
import { serviceKey } from '../service';

/** Takes a pattern for the bundle's location, with `*` for any text, and perhaps `!` to negate it. */
export const BundleLocationCondition = 'org.osgi.service.condpermadmin.BundleLocationCondition';
/** Takes a pattern for the chain of a trusted signer, and perhaps `!` to negate it. */
export const BundleSignerCondition = 'org.osgi.service.condpermadmin.BundleSignerCondition';

/** Whether a row of the policy applies to one bundle (Core 50.5). */
export interface Condition {
  /**
   * A postponed condition gets itself in an array, and a map that the conditions of its type share during one check.
   * Only `true` satisfies.
   */
  isSatisfied(conditions?: readonly Condition[], shared?: Map<unknown, unknown>): boolean;
  /** Whether the answer may still change. Without this method, it may. */
  isMutable?(): boolean;
  /** Whether to ask it last, and only if its answer matters. */
  isPostponed?(): boolean;
}

/** Contributes the types of condition in its `condition.type` property. */
export interface ConditionFactory {
  getCondition(bundle: Bundle, info: ConditionInfo): Condition;
}
export const ConditionFactory = serviceKey<ConditionFactory>('mortise.security.ConditionFactory');

/** Contributes the types of permission in its `permission.type` property. */
export interface PermissionFactory {
  createPermission(info: PermissionInfo): Permission;
}
export const PermissionFactory = serviceKey<PermissionFactory>('mortise.security.PermissionFactory');
