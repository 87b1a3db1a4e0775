import { sealClass } from '../seal';
import { Actions } from './actions';
import { dottedScope } from './names';
import { type Kind, Permission, termsFor } from './permission';

export const PROPERTY: Kind<string> = {
  type: 'java.util.PropertyPermission',
  actions: new Actions(['read', 'write']),
  named: dottedScope,
};

/** To read or set properties and environment variables. */
export class PropertyPermission extends Permission {
  constructor(key: string, actions: string) {
    super(termsFor(PropertyPermission, PROPERTY, key, actions));
  }
}
sealClass(PropertyPermission);
