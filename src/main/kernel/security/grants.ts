import {
  createPermission,
  FilePermission,
  IllegalArgumentException,
  type Permission,
  PermissionCollection,
  PermissionFactory,
  type PermissionInfo,
  UnresolvedPermission,
} from '../../../api';
import { findPermissionType } from '../../../api/permissions/catalogue';
import { parsePath } from '../../../api/permissions/file-path';
import { requireTerms } from '../../../api/permissions/permission';
import type { Kernel } from '../kernel';
import { contributorOf, type Inquiry } from './contributions';
import { withRealFolder } from './real-paths';

export function tryCreate(info: PermissionInfo): Permission[] {
  try {
    return [createPermission(info)];
  } catch (error) {
    if (error instanceof IllegalArgumentException) return [];
    throw error;
  }
}

export const isRelativeFile = (permission: Permission): permission is FilePermission =>
  permission instanceof FilePermission && permission.name !== '<<ALL FILES>>' && parsePath(permission.name).root === '';

function asksForNothing(permission: Permission): boolean {
  const { owner, scope } = requireTerms(permission);
  return owner !== undefined && scope.target === undefined;
}

export function isAlike(granted: Permission, { type, name, actions }: Permission): boolean {
  const has = granted.actions.split(',');
  return (
    granted.type === type && [name, '*'].includes(granted.name) && actions.split(',').every((one) => has.includes(one))
  );
}

/** Whose relative file permissions are meant. */
export interface Holder {
  readonly dataFolder: string | undefined;
}

/** A list of permissions, ready to be asked: a row's, a location's, or a bundle's local ones. */
export class Grants {
  readonly #permissions: Permission[];
  readonly #shared: PermissionCollection;
  readonly #files = new WeakMap<Holder, PermissionCollection>();
  readonly #contributed = new Map<PermissionInfo, Permission | undefined>();

  constructor(
    private readonly kernel: Kernel,
    infos: readonly PermissionInfo[],
    /** What a permission says that cannot be asked. In a deny row, it still denies. */
    private readonly inDoubt = false,
  ) {
    this.#permissions = infos.flatMap(tryCreate);
    this.#shared = new PermissionCollection(this.#permissions);
  }

  implies(requested: Permission, holder: Holder, inquiry: Inquiry): boolean {
    if (requested instanceof FilePermission) return this.#filesOf(holder).implies(requested);
    if (this.#shared.implies(requested)) return true;
    // An operator may ask about a filter or an unknown type, which no more than its like implies.
    if (asksForNothing(requested)) return this.#permissions.some((own) => isAlike(own, requested));
    if (findPermissionType(requested.type)) return false;
    return this.#permissions.some(
      (own) =>
        own instanceof UnresolvedPermission && own.type === requested.type && this.#ask(own.info, requested, inquiry),
    );
  }

  /** Files are checked by their real paths, so a name also stands for where its links lead. */
  #filesOf(holder: Holder): PermissionCollection {
    let files = this.#files.get(holder);
    if (!files) {
      const { dataFolder } = holder;
      const placed = this.#permissions.flatMap((own) => {
        if (isRelativeFile(own)) return dataFolder === undefined ? [] : [own.resolveAgainst(dataFolder)];
        return own instanceof FilePermission ? withRealFolder(own, this.inDoubt) : [own];
      });
      this.#files.set(holder, (files = new PermissionCollection(placed)));
    }
    return files;
  }

  #ask(info: PermissionInfo, requested: Permission, inquiry: Inquiry): boolean {
    const { kernel } = this;
    const factory = contributorOf(kernel, PermissionFactory, info.type);
    if (!factory) return this.inDoubt;
    inquiry.beforeCode();
    try {
      const answer = kernel.hooks.call(factory, (service: PermissionFactory) => {
        if (!this.#contributed.has(info))
          this.#contributed.set(info, undefined).set(info, service.createPermission(info));
        return this.#contributed.get(info)?.implies(requested);
      });
      return answer === undefined ? this.inDoubt : answer === true;
    } catch (error) {
      kernel.events.error(factory.owner, error);
      return this.inDoubt;
    }
  }
}
