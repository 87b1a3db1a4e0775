import { sealClass } from '../seal';
import { refuse, requireFinal } from './arguments';
import { AllPermission, type Permission, requireTerms, termsOf } from './permission';

/** Granted permissions of any types. Together they may imply what none does alone, such as reading and writing. */
export class PermissionCollection {
  readonly #permissions: Permission[] = [];
  readonly #byType = new Map<string, Permission[]>();
  readonly #all: boolean = false;

  constructor(permissions: Iterable<Permission> = []) {
    requireFinal(new.target, PermissionCollection);
    if (typeof permissions?.[Symbol.iterator] !== 'function') refuse('The permissions are missing.', 'Pass an array.');
    for (const permission of permissions) {
      const { owner, type, scope } = requireTerms(permission);
      if (scope.target !== undefined && !scope.covers) {
        refuse(`${permission} was made to be checked, and cannot be granted.`, 'Grant its smallestGrant instead.');
      }
      this.#all ||= owner === AllPermission;
      this.#permissions.push(permission);
      if (!this.#byType.get(type)?.push(permission)) this.#byType.set(type, [permission]);
    }
    Object.freeze(this);
  }

  /** What a bundle's own `implies` throws is passed on: calling it false would switch off a deny row. */
  implies(requested: Permission): boolean {
    const request = termsOf(requested);
    if (!request || this.#all) return request !== undefined;
    let united = 0;
    for (const permission of this.#byType.get(request.type) ?? []) {
      const terms = requireTerms(permission);
      if (!terms.owner && permission.implies(requested) === true) return true;
      const granted = terms.grantedOn(request);
      if (granted === undefined) continue;
      united |= granted;
      if ((united & request.mask) === request.mask) return true;
    }
    return false;
  }

  [Symbol.iterator](): Iterator<Permission> {
    return [...this.#permissions].values();
  }
}
sealClass(PermissionCollection);
