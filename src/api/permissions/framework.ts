// The permissions of the core framework (Core 10.1).
import { sealClass } from '../seal';
import { Actions } from './actions';
import { copyStrings, requireString } from './arguments';
import { dottedScope, equalsFilter, NameOrFilter, requireName, type Selectable, starOrFilterScope } from './names';
import { type Kind, Permission, type Scope, termsFor } from './permission';
import {
  type AdaptSubject,
  type Attributes,
  bundleAttributes,
  type BundleSubject,
  type CapabilitySubject,
  copyProperties,
  identityOf,
  type PackageSubject,
  type ServiceSubject,
} from './subjects';

/** A request about one bundle. Its grant names the location as well, since any bundle may claim a symbolic name. */
function bundleScope(name: string, attributes: Attributes): Scope<Selectable> {
  return {
    name,
    target: { names: [name], attribute: (key) => attributes.get(key) },
    identity: () => identityOf(attributes),
    narrowest() {
      const keys = ['adaptClass', 'name', 'location'].filter((key) => attributes.has(key));
      const tests = keys.map((key) => equalsFilter(key, attributes.get(key))).join('');
      return keys.length > 1 ? `(&${tests})` : tests;
    },
  };
}

const BUNDLE_KEYS = ['id', 'location', 'name', 'signer'];

/**
 * The framework's attributes hide the subject's own, which `@` reaches. Unlike in Java they do so even when absent,
 * or an unsigned bundle could choose its signer by setting a property.
 */
function layered(framework: Attributes, own: (key: string) => unknown): Selectable['attribute'] {
  return (key) => {
    if (key.startsWith('@')) return own(key.slice(1));
    return framework.has(key) || BUNDLE_KEYS.includes(key) ? framework.get(key) : own(key);
  };
}

export const ADMIN: Kind<Selectable, BundleSubject> = {
  type: 'org.osgi.framework.AdminPermission',
  actions: new Actions(
    'class execute extensionLifecycle lifecycle listener metadata resolve resource startlevel context weave'.split(' '),
    { class: ['resolve'], execute: ['resolve'], resource: ['resolve'], '*': 'all' },
  ),
  named(name) {
    const scope = starOrFilterScope(name);
    // No filter covers a request for all bundles, not even a negated one.
    return scope.target ? scope : { name, covers: (bundle) => bundle.names.length > 0 && !!scope.covers?.(bundle) };
  },
  requested(bundle) {
    const attributes = bundleAttributes(bundle);
    return bundleScope(`(id=${String(attributes.get('id'))})`, attributes);
  },
};

/** To manage or inspect the bundles that a filter selects. */
export class AdminPermission extends Permission {
  constructor(filter?: string | BundleSubject, actions?: string) {
    super(termsFor(AdminPermission, ADMIN, filter ?? '*', actions ?? '*'));
  }
}

export const ADAPT: Kind<Selectable, AdaptSubject> = {
  type: 'org.osgi.framework.AdaptPermission',
  actions: new Actions(['adapt']),
  named: starOrFilterScope,
  requested({ adaptClass, bundle }) {
    const name = requireName(requireString(adaptClass, 'The type to adapt to'));
    return bundleScope(name, bundleAttributes(bundle).set('adaptClass', name));
  },
};

/** To adapt a bundle to a type, such as its wiring. */
export class AdaptPermission extends Permission {
  constructor(filter: string | AdaptSubject, actions: string) {
    super(termsFor(AdaptPermission, ADAPT, filter, actions));
  }
}

export const BUNDLE: Kind<string> = {
  type: 'org.osgi.framework.BundlePermission',
  actions: new Actions(['provide', 'require', 'host', 'fragment'], { provide: ['require'] }),
  named: dottedScope,
};

/** To require, provide, host or attach to bundles of a symbolic name. */
export class BundlePermission extends Permission {
  constructor(symbolicName: string, actions: string) {
    super(termsFor(BundlePermission, BUNDLE, symbolicName, actions));
  }
}

const packageActions = new Actions(['exportonly', 'import'], { export: 'all' });
const packages = new NameOrFilter('package.name', packageActions, 'import');

export const PACKAGE: Kind<Selectable, PackageSubject> = {
  type: 'org.osgi.framework.PackagePermission',
  actions: packageActions,
  named: (name, mask) => packages.named(name, mask),
  requested({ name, exporter }, mask) {
    const attributes = bundleAttributes(exporter).set('package.name', requireString(name, 'The name of the package'));
    return packages.requested({ names: [name], attribute: (key) => attributes.get(key) }, mask, () =>
      identityOf(attributes),
    );
  },
};

/** To import or export packages. */
export class PackagePermission extends Permission {
  constructor(name: string | PackageSubject, actions: string) {
    super(termsFor(PackagePermission, PACKAGE, name, actions));
  }
}

const serviceActions = new Actions(['get', 'register']);
const services = new NameOrFilter('objectClass', serviceActions, 'get');

export const SERVICE: Kind<Selectable, ServiceSubject> = {
  type: 'org.osgi.framework.ServicePermission',
  actions: serviceActions,
  named: (name, mask) => services.named(name, mask),
  requested({ names: given, properties, registrant }, mask) {
    const names = copyStrings(given, 'The names of the service');
    const own = copyProperties(properties, 'lower case').set('objectclass', names);
    const framework: Attributes = registrant ? bundleAttributes(registrant) : new Map();
    const attribute = layered(framework, (key) => own.get(key.toLowerCase()));
    return services.requested({ names, attribute }, mask, () => identityOf(framework, own));
  },
};

/** To get or register services. */
export class ServicePermission extends Permission {
  constructor(name: string | ServiceSubject, actions: string) {
    super(termsFor(ServicePermission, SERVICE, name, actions));
  }
}

const capabilityActions = new Actions(['require', 'provide']);
const capabilities = new NameOrFilter('capability.namespace', capabilityActions, 'require');

export const CAPABILITY: Kind<Selectable, CapabilitySubject> = {
  type: 'org.osgi.framework.CapabilityPermission',
  actions: capabilityActions,
  named: (name, mask) => capabilities.named(name, mask),
  requested({ namespace, attributes, provider }, mask) {
    const own = copyProperties(attributes, 'exact');
    const framework = bundleAttributes(provider).set('capability.namespace', requireString(namespace, 'The namespace'));
    const attribute = layered(framework, (key) => own.get(key));
    return capabilities.requested({ names: [namespace], attribute }, mask, () => identityOf(framework, own));
  },
};

/** To require or provide capabilities. */
export class CapabilityPermission extends Permission {
  constructor(namespace: string | CapabilitySubject, actions: string) {
    super(termsFor(CapabilityPermission, CAPABILITY, namespace, actions));
  }
}

[
  AdminPermission,
  AdaptPermission,
  BundlePermission,
  PackagePermission,
  ServicePermission,
  CapabilityPermission,
].forEach(sealClass);
