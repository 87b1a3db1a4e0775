import type { ConditionalPermissionInfo, ConditionInfo, Permission, PermissionInfo } from '../permissions';
import { serviceKey } from '../service';

/** A working copy of the table. */
export interface ConditionalPermissionUpdate {
  /** Always the same array: edit it, then commit. */
  getConditionalPermissionInfos(): ConditionalPermissionInfo[];
  /** False, with nothing changed, if the table has changed since the copy was made. */
  commit(): boolean;
}

export interface AccessControlContext {
  checkPermission(permission: Permission): void;
}

/** The ordered table of the policy (Core 50). Changing it takes AllPermission. */
export interface ConditionalPermissionAdmin {
  newConditionalPermissionUpdate(): ConditionalPermissionUpdate;
  newConditionalPermissionInfo(encoded: string): ConditionalPermissionInfo;
  newConditionalPermissionInfo(
    name: string | undefined,
    conditions: readonly ConditionInfo[] | undefined,
    permissions: readonly PermissionInfo[],
    decision: string,
  ): ConditionalPermissionInfo;
  /** What the table grants to a bundle with these trusted signers and no location. `;` separates a chain's names. */
  getAccessControlContext(signers: readonly string[]): AccessControlContext;
  /** @deprecated Inserts an allow row first. Use an update. */
  addConditionalPermissionInfo(
    conditions: readonly ConditionInfo[] | undefined,
    permissions: readonly PermissionInfo[],
  ): ConditionalPermissionInfo;
  /** @deprecated Replaces the row of that name with an allow row, or inserts one first. Use an update. */
  setConditionalPermissionInfo(
    name: string | undefined,
    conditions: readonly ConditionInfo[] | undefined,
    permissions: readonly PermissionInfo[],
  ): ConditionalPermissionInfo;
  /** @deprecated Use an update. */
  getConditionalPermissionInfos(): ConditionalPermissionInfo[];
  /** @deprecated Use an update. */
  getConditionalPermissionInfo(name: string): ConditionalPermissionInfo | undefined;
}
export const ConditionalPermissionAdmin = serviceKey<ConditionalPermissionAdmin>(
  'org.osgi.service.condpermadmin.ConditionalPermissionAdmin',
);

/** Permissions by exact location, which come before the table (Core 51). Changing them takes AllPermission. */
export interface PermissionAdmin {
  getLocations(): string[];
  getPermissions(location: string): PermissionInfo[] | undefined;
  /** Without permissions, removes the entry. */
  setPermissions(location: string, permissions: readonly PermissionInfo[] | undefined): void;
  /** They apply to the other locations while the table is empty. */
  getDefaultPermissions(): PermissionInfo[] | undefined;
  setDefaultPermissions(permissions: readonly PermissionInfo[] | undefined): void;
}
export const PermissionAdmin = serviceKey<PermissionAdmin>('org.osgi.service.permissionadmin.PermissionAdmin');

export interface SignerCertificate {
  /** A distinguished name in the form of RFC 2253. */
  readonly subject: string;
  readonly issuer: string;
  /** In lower-case hexadecimal, like the fingerprint. */
  readonly serial: string;
  /** In milliseconds since 1970. */
  readonly notBefore: number;
  readonly notAfter: number;
  readonly sha256: string;
  readonly pem: string;
}
