import {
  type AccessControlContext,
  AllPermission,
  ConditionalPermissionAdmin,
  ConditionalPermissionInfo,
  type ConditionalPermissionUpdate,
  type ConditionInfo,
  type Permission,
  PermissionAdmin,
  type PermissionInfo,
  SecurityException,
} from '../../../api';
import { copyList, copyStrings, requireString } from '../../../api/permissions/arguments';
import { copyPermissionInfo } from '../../../api/permissions/infos';
import type { Kernel } from '../kernel';
import { Inquiry } from './contributions';
import { reasonOf } from './denials';
import { Domain } from './domain';
import { named } from './policy';

const ALL = new AllPermission();

type Conditions = readonly ConditionInfo[] | undefined;
type Permissions = readonly PermissionInfo[];

function frozen<T extends object>(service: T): T {
  for (const method of Object.values(service)) Object.freeze(method);
  return Object.freeze(service);
}

function newUpdate({ security }: Kernel): ConditionalPermissionUpdate {
  const { policy } = security;
  const { version } = policy.state;
  const rows = [...policy.state.rows];
  return frozen({
    getConditionalPermissionInfos: () => rows,
    commit() {
      security.check(ALL);
      // Copying may run a bundle's getters, so the version is compared afterwards.
      const copies = copyList(rows, 'The rows', (row: ConditionalPermissionInfo) => new ConditionalPermissionInfo(row));
      if (policy.state.version !== version) return false;
      policy.setRows(copies);
      return true;
    },
  });
}

function contextOf(kernel: Kernel, signers: readonly string[]): AccessControlContext {
  const chains = copyStrings(signers, 'The signers').map((chain) => chain.split(/(?<!\\);/));
  return frozen({
    checkPermission(permission: Permission) {
      const domain = new Domain(kernel, kernel.security.rules, { id: -1, location: '', signers: chains });
      const verdict = domain.verdict(permission, new Inquiry(true));
      if (!verdict.allowed) throw new SecurityException(`These signers are denied ${permission}. ${reasonOf(verdict)}`);
    },
  });
}

function conditionalPermissionAdmin(kernel: Kernel): ConditionalPermissionAdmin {
  const { security } = kernel;
  const { policy } = security;
  const deletable = (row: ConditionalPermissionInfo): ConditionalPermissionInfo =>
    new ConditionalPermissionInfo(row, () => {
      security.check(ALL);
      const others = policy.state.rows.filter((other) => !other.equals(row));
      if (others.length < policy.state.rows.length) policy.setRows(others);
    });
  function set(name: string | undefined, conditions: Conditions, permissions: Permissions): ConditionalPermissionInfo {
    security.check(ALL);
    const given = new ConditionalPermissionInfo({ decision: 'allow', conditions: conditions ?? [], permissions, name });
    const [row = given] = named([given]);
    const { rows } = policy.state;
    const at = rows.findIndex((other) => other.name === row.name);
    policy.setRows(at < 0 ? [row, ...rows] : rows.with(at, row));
    return deletable(row);
  }
  return frozen({
    newConditionalPermissionUpdate: () => newUpdate(kernel),
    newConditionalPermissionInfo: (name: string | undefined, ...rest: [Conditions?, Permissions?, string?]) => {
      if (rest.length === 0) return ConditionalPermissionInfo.parse(name as string);
      const [conditions, permissions = [], decision = ''] = rest;
      return new ConditionalPermissionInfo({ decision, conditions: conditions ?? [], permissions, name });
    },
    getAccessControlContext: (signers) => contextOf(kernel, signers),
    addConditionalPermissionInfo: (conditions, permissions) => set(undefined, conditions, permissions),
    setConditionalPermissionInfo: set,
    getConditionalPermissionInfos: () => policy.state.rows.map(deletable),
    getConditionalPermissionInfo: (name) => policy.state.rows.filter((row) => row.name === name).map(deletable)[0],
  });
}

function permissionAdmin({ security }: Kernel): PermissionAdmin {
  const { policy } = security;
  function checked(permissions: Permissions | undefined): Permissions | undefined {
    security.check(ALL);
    return permissions ? copyList(permissions, 'The permissions', copyPermissionInfo) : undefined;
  }
  return frozen({
    getLocations: () => [...policy.state.locations.keys()],
    getPermissions: (location) => policy.state.locations.get(location)?.slice(),
    setPermissions: (location, permissions) =>
      policy.setLocation(requireString(location, 'The location'), checked(permissions)),
    getDefaultPermissions: () => policy.state.defaults?.slice(),
    setDefaultPermissions: (permissions) => policy.setDefaults(checked(permissions)),
  });
}

/** Whoever may change the policy may have anything, so these ask for that, whoever can get them. */
export function registerAdminServices(kernel: Kernel): void {
  const register = (name: string, service: object): void =>
    void kernel.registry.register(kernel.system, [name], { scope: 'singleton', service, builtIn: true });
  register(ConditionalPermissionAdmin, conditionalPermissionAdmin(kernel));
  register(PermissionAdmin, permissionAdmin(kernel));
}
