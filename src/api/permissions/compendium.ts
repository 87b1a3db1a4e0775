// The permissions of Event Admin, Configuration Admin, Wire Admin, User Admin and Remote Service Admin.
import { matchWildcards } from '../filter-match';
import { sealClass } from '../seal';
import { Actions } from './actions';
import { optionalString, refuse, requireString } from './arguments';
import { coversDottedName, dottedScope, equalsFilter, requireName, type Selectable, starOrFilterScope } from './names';
import { type Kind, Permission, Terms, termsFor } from './permission';
import { copyProperties, type EndpointSubject, identityOf } from './subjects';

export const TOPIC: Kind<string> = {
  type: 'org.osgi.service.event.TopicPermission',
  actions: new Actions(['publish', 'subscribe']),
  named(name) {
    const prefix = name === '*' || name.endsWith('/*') ? name.slice(0, -1) : undefined;
    return {
      name,
      target: requireName(name),
      covers: (topic) => (prefix === undefined ? topic === name : topic.startsWith(prefix)),
    };
  },
};

/** To publish or subscribe to events. */
export class TopicPermission extends Permission {
  constructor(topic: string, actions: string) {
    super(termsFor(TopicPermission, TOPIC, topic, actions));
  }
}

/** The pieces between the stars. A backslash escapes only in a name that has a star. */
function locationPieces(name: string): string[] {
  if (!name.includes('*')) return [name];
  const pieces = [''];
  for (const [token, escaped] of name.matchAll(/\\(.)|./gs)) {
    if (token === '*') pieces.push('');
    else pieces[pieces.length - 1] += escaped ?? token;
  }
  return pieces;
}

export const CONFIGURATION: Kind<string> = {
  type: 'org.osgi.service.cm.ConfigurationPermission',
  actions: new Actions(['configure', 'target', 'attribute']),
  named(name) {
    const pieces = locationPieces(requireName(name));
    const covers = (location: string): boolean => matchWildcards(pieces, location);
    return { name, target: name, covers, narrowest: () => (covers(name) ? name : name.replace(/[\\*]/g, '\\$&')) };
  },
};

/** To change or receive the configurations that are bound to a location. */
export class ConfigurationPermission extends Permission {
  constructor(location: string, actions: string) {
    super(termsFor(ConfigurationPermission, CONFIGURATION, location, actions));
  }
}

export const WIRE: Kind<string> = {
  type: 'org.osgi.service.wireadmin.WirePermission',
  actions: new Actions(['produce', 'consume']),
  named: dottedScope,
};

/** To send or receive the values of a scope over a wire. */
export class WirePermission extends Permission {
  constructor(scope: string, actions: string) {
    super(termsFor(WirePermission, WIRE, scope, actions));
  }
}

export const USER_ADMIN: Kind<string> = {
  type: 'org.osgi.service.useradmin.UserAdminPermission',
  actions: new Actions(['changeCredential', 'changeProperty', 'getCredential']),
  named(name) {
    if (name === 'admin') refuse('The name "admin" is reserved, and takes no actions.', 'Leave the actions out.');
    return { ...dottedScope(name), covers: (key) => key !== 'admin' && coversDottedName(name, key) };
  },
};

/** To manage roles (the name `admin`, without actions), or to use their properties and credentials by key. */
export class UserAdminPermission extends Permission {
  constructor(name: string, actions?: string) {
    super(
      name === 'admin' && !optionalString(actions, 'The list of actions')
        ? new Terms(UserAdminPermission, USER_ADMIN.type, dottedScope(name))
        : termsFor(UserAdminPermission, USER_ADMIN, name, actions),
    );
  }
}

const FRAMEWORK_UUID = 'endpoint.framework.uuid';

export const ENDPOINT: Kind<Selectable, EndpointSubject> = {
  type: 'org.osgi.service.remoteserviceadmin.EndpointPermission',
  actions: new Actions(['read', 'import', 'export'], { import: ['read'], export: ['read'] }),
  named: starOrFilterScope,
  requested({ properties, localFrameworkUuid }) {
    const own = copyProperties(properties, 'lower case');
    const local = optionalString(localFrameworkUuid, 'The UUID of the framework');
    const uuid = own.get(FRAMEWORK_UUID);
    if (local !== undefined && uuid === local) own.set(FRAMEWORK_UUID, [local, '<<LOCAL>>']);
    // An endpoint from elsewhere must not pass for a local one by calling itself so.
    else if ([uuid].flat(Infinity).includes('<<LOCAL>>')) own.delete(FRAMEWORK_UUID);
    const name = equalsFilter('endpoint.id', requireString(own.get('endpoint.id'), 'The property endpoint.id'));
    const attribute = (key: string): unknown => own.get(key.toLowerCase());
    return { name, target: { names: [name], attribute }, identity: () => identityOf(own) };
  },
};

/** To see, import or export the endpoints that a filter selects. */
export class EndpointPermission extends Permission {
  constructor(filter: string | EndpointSubject, actions: string) {
    super(termsFor(EndpointPermission, ENDPOINT, filter, actions));
  }
}

[TopicPermission, ConfigurationPermission, WirePermission, UserAdminPermission, EndpointPermission].forEach(sealClass);
