import { sealClass } from '../seal';
import type { Actions } from './actions';
import { refuse, requireFinal, requireString } from './arguments';
import { copyPermissionInfo, PermissionInfo } from './infos';

/** What a name means to its type. `Target` is the type's own form of the thing that is acted on. */
export interface Scope<Target> {
  readonly name: string;
  /** Whether the name takes in a target. A permission made from a subject has none: it only asks. */
  covers?(target: Target): boolean;
  /** The actions that a covered target is still refused. */
  withholds?(target: Target): number;
  /** What the permission asks for when it is checked. A filter asks for nothing. */
  readonly target?: Target;
  /** Everything that a check can depend on, where the name does not say it all. */
  identity?(): string;
  /** The narrowest name that covers `target`, where that is not `name`. */
  narrowest?(): string;
}

/** All that the framework believes of a permission. Bundles can neither reach nor make one. */
export class Terms<Target = unknown> {
  constructor(
    /** The only class that may carry these terms, or none for a bundle's own types. */
    readonly owner: object | undefined,
    readonly type: string,
    readonly scope: Scope<Target>,
    readonly mask = 0,
    readonly actions = '',
  ) {}

  /** The actions granted on what `request` asks for, or nothing if that is out of scope. */
  grantedOn(request: Terms<Target>): number | undefined {
    const { target } = request.scope;
    if (request.owner !== this.owner || target === undefined || !this.scope.covers?.(target)) return undefined;
    return this.mask & ~(this.scope.withholds?.(target) ?? 0);
  }
}

/** A built-in type of permission. */
export interface Kind<Target, Subject = never> {
  readonly type: string;
  readonly actions: Actions;
  named(name: string, mask: number): Scope<Target>;
  requested?(subject: Subject, mask: number): Scope<Target>;
}

export function termsFor<Target, Subject>(
  owner: object,
  kind: Kind<Target, Subject>,
  name: string | Subject,
  actions: unknown,
): Terms<Target> {
  const mask = kind.actions.parse(actions);
  const scope =
    kind.requested && typeof name === 'object' && name !== null
      ? kind.requested(name, mask)
      : kind.named(requireString(name, 'The name'), mask);
  return new Terms(owner, kind.type, scope, mask, kind.actions.print(mask));
}

/** The terms of a true permission. Anything that only poses as one has none. */
export let termsOf: (value: unknown) => Terms | undefined;

export function requireTerms(value: unknown): Terms {
  return termsOf(value) ?? refuse('This is not a permission.', 'Make one with its class, or with createPermission.');
}

export const ALL_PERMISSION = 'java.security.AllPermission';

/** An authority that a policy grants, or that an operation asks for. Bundles extend CustomPermission. */
export abstract class Permission {
  /** The Java name of the type. */
  readonly type: string;
  readonly name: string;
  /** In canonical order, with those that they imply. */
  readonly actions: string;
  readonly #terms: Terms;
  #cacheKey: string | undefined;

  static {
    termsOf = (value) => (typeof value === 'object' && value !== null && #terms in value ? value.#terms : undefined);
  }

  protected constructor(terms: Terms) {
    requireFinal(new.target, terms instanceof Terms ? (terms.owner ?? new.target) : {});
    this.#terms = terms;
    this.type = terms.type;
    this.name = terms.scope.name;
    this.actions = terms.actions;
    // A bundle's own class goes on to add its fields, but cannot change these.
    if (!terms.owner) Object.defineProperty(this, 'cacheKey', { value: undefined });
    (terms.owner ? Object.freeze : lockFields)(this);
  }

  /** Unlike `instanceof`, this is not fooled by a proxy or a borrowed prototype. */
  static is(value: unknown): value is Permission {
    return termsOf(value) !== undefined;
  }

  /** Requests with equal keys get equal answers from the same grants. A bundle's own types have no key. */
  get cacheKey(): string | undefined {
    const { type, actions, scope } = this.#terms;
    return (this.#cacheKey ??= `${type} ${actions} ${scope.identity ? `=${scope.identity()}` : `"${scope.name}`}`);
  }

  implies(requested: Permission): boolean {
    const request = termsOf(requested);
    const granted = request && this.#terms.grantedOn(request);
    return request !== undefined && granted !== undefined && (granted & request.mask) === request.mask;
  }

  equals(other: unknown): boolean {
    if (!Permission.is(other) || other.#terms.owner !== this.#terms.owner) return false;
    return other.cacheKey === this.cacheKey && infoOf(other).equals(infoOf(this));
  }

  /** In the form of an encoded PermissionInfo. */
  toString(): string {
    return infoOf(this).toString();
  }
}
sealClass(Permission);

function lockFields(object: object): void {
  for (const key of Object.keys(object)) Object.defineProperty(object, key, { writable: false, configurable: false });
}

function infoOf(permission: Permission, name = permission.name): PermissionInfo {
  const { type, actions } = permission;
  if (type === ALL_PERMISSION) return new PermissionInfo(type);
  return actions === '' ? new PermissionInfo(type, name || undefined) : new PermissionInfo(type, name, actions);
}

/** The narrowest permission that implies a request, to offer to an operator. */
export function smallestGrant(requested: Permission): PermissionInfo {
  const { scope } = requireTerms(requested);
  if (scope.covers && scope.target === undefined) {
    refuse('A permission with a filter can be granted, but not asked for.', 'Ask about one bundle, service or name.');
  }
  return infoOf(requested, scope.narrowest?.());
}

/** Implies every other permission. */
export class AllPermission extends Permission {
  constructor() {
    super(new Terms(AllPermission, ALL_PERMISSION, { name: '<all permissions>' }, 0, '<all actions>'));
  }

  override implies(requested: Permission): boolean {
    return Permission.is(requested);
  }
}
sealClass(AllPermission);

/** Stands for a permission whose type is not known here. It is kept, and grants nothing. */
export class UnresolvedPermission extends Permission {
  readonly #info: PermissionInfo;

  constructor(info: PermissionInfo) {
    const copy = copyPermissionInfo(info);
    const scope = { name: copy.name ?? '', identity: () => `unresolved ${copy}` };
    super(new Terms(UnresolvedPermission, copy.type, scope, 0, copy.actions));
    this.#info = copy;
  }

  get info(): PermissionInfo {
    return this.#info;
  }
}
sealClass(UnresolvedPermission);
Object.freeze(smallestGrant);
