// Warns of what the code needs a permission for, and neither the default policy nor the bundle's own list grants.
import * as api from '../../api';
import {
  createPermission,
  PackagePermission,
  type Permission,
  PermissionCollection,
  type PermissionInfo,
  PropertyPermission,
  ServicePermission,
} from '../../api';
import { FILE } from '../../api/permissions/file';
import { SOCKET } from '../../api/permissions/socket';
import { defaultRows } from '../kernel/security/default-policy';
import { LOCAL_PERMISSIONS_PATH, readLocalPermissions } from '../kernel/security/policy-files';
import type { Finding, Position } from './findings';
import type { Module } from './link';
import type { SandboxOffer } from './sandbox-offer';

interface Need {
  readonly at: Position;
  /** What has the need, as the subject of a sentence. */
  readonly subject: string;
  /** Only a type, where the target is known only when the code runs. */
  readonly permission: Permission | string;
}

function needsOf(module: Module, offer: SandboxOffer): Need[] {
  const { scan, outside, at } = module;
  const needs: Need[] = [];
  for (const { name, builtin, node, names } of outside) {
    if (builtin && /^fs\b/.test(name) && offer.modules.has(name))
      needs.push({ at: at(node), subject: "A file outside the bundle's data folder", permission: FILE.type });
    for (const one of builtin && name === 'mortise' ? names : []) {
      const service: unknown = Reflect.get(api, one.name);
      if (typeof service !== 'string' || !/^\w+(\.\w+)+\.[A-Z]\w+$/.test(service)) continue;
      const action = scan.registered.has(one.local ?? '') ? 'register' : 'get';
      needs.push({ at: at(one.node), subject: one.name, permission: new ServicePermission(service, action) });
    }
  }
  const fetch = offer.globals.has('fetch') && scan.globals.get('fetch');
  if (fetch) needs.push({ at: at(fetch), subject: 'fetch', permission: SOCKET.type });
  for (const { name, node } of module.own && scan.globals.has('process') ? scan.variables : []) {
    const permission = /^\w+$/.test(name) ? new PropertyPermission(name, 'read') : new PropertyPermission('*', 'read');
    needs.push({ at: at(node), subject: 'Reading the environment', permission });
  }
  return needs;
}

function covers(infos: readonly PermissionInfo[], needed: Permission | string): boolean {
  if (typeof needed === 'string') return infos.some(({ type }) => type === needed || type.endsWith('.AllPermission'));
  return infos.some((info) => {
    try {
      return new PermissionCollection([createPermission(info)]).implies(needed);
    } catch {
      // The file's reader has warned of it.
      return false;
    }
  });
}

export interface Wiring {
  readonly file: string;
  readonly imports: readonly string[];
  readonly exports: readonly string[];
}

/** `local` is the bundle's permissions.perm, if it has one. */
export function reviewPermissions(
  modules: readonly Module[],
  wiring: Wiring,
  offer: SandboxOffer,
  local?: Uint8Array,
): Finding[] {
  const ofPackage =
    (action: string) =>
    (name: string): Need => ({
      at: { file: wiring.file },
      subject: `The package ${name}`,
      permission: new PackagePermission(name, action),
    });
  const needs = [
    ...modules.flatMap((module) => needsOf(module, offer)),
    ...wiring.imports.map(ofPackage('import')),
    ...wiring.exports.map(ofPackage('exportonly')),
  ];
  const rows = defaultRows();
  const own = local && readLocalPermissions(local);
  const findings = needs.flatMap(({ at, subject, permission }) => {
    const lacking = [
      rows.find((row) => covers(row.permissions, permission))?.decision === 'allow' ? [] : 'the default policy',
      own && !covers(own.permissions, permission) ? LOCAL_PERMISSIONS_PATH : [],
    ].flat();
    const needed = typeof permission === 'string' ? `a ${permission}` : String(permission);
    const which = `${lacking.join(' and ')} ${lacking.length > 1 ? 'do' : 'does'}`;
    return lacking.length > 0 ? [{ ...at, message: `${subject} needs ${needed}, which ${which} not grant.` }] : [];
  });
  return [...findings, ...(own?.warnings ?? []).map((warning) => ({ file: LOCAL_PERMISSIONS_PATH, ...warning }))];
}
