import { sealClass } from '../seal';
import { optionalString, refuse } from './arguments';
import { findPermissionType } from './catalogue';
import { requireType } from './encoding';
import { coversDottedName } from './names';
import { Permission, Terms, termsOf } from './permission';

const wordsOf = (actions: string): string[] => actions.toLowerCase().match(/[^\s,]+/g) ?? [];

/** The base of a bundle's own types. They are asked about requests of the same type only. */
export abstract class CustomPermission extends Permission {
  constructor(type: string, name?: string, actions?: string) {
    if (findPermissionType(requireType(type, ')'))) {
      refuse(`${type} is a built-in type.`, 'Use a name of your own, such as com.acme.DoorPermission.');
    }
    const scope = { name: optionalString(name, 'The name') ?? '' };
    super(new Terms(undefined, type, scope, 0, optionalString(actions, 'The list of actions')));
  }

  /** Unless overridden: the name is equal or falls under a closing `.*`, and each action is listed or there is a `*`. */
  override implies(requested: Permission): boolean {
    if (termsOf(requested)?.type !== this.type || !coversDottedName(this.name, requested.name)) return false;
    const granted = wordsOf(this.actions);
    return granted.includes('*') || wordsOf(requested.actions).every((action) => granted.includes(action));
  }
}
sealClass(CustomPermission);
