import type { Actions } from './actions';
import * as compendium from './compendium';
import * as deployment from './deployment';
import { FILE, FilePermission } from './file';
import * as framework from './framework';
import { copyPermissionInfo, type PermissionInfo } from './infos';
import { MONITOR, MonitorPermission } from './monitor';
import { ALL_PERMISSION, AllPermission, type Permission, UnresolvedPermission } from './permission';
import { PROPERTY, PropertyPermission } from './property';
import { SOCKET, SocketPermission } from './socket';

/** A built-in type, as a form offers it. */
export interface PermissionType {
  /** Such as `File`. */
  readonly shortName: string;
  /** Such as `java.io.FilePermission`. */
  readonly type: string;
  /** In canonical order. */
  readonly actions: readonly string[];
  /** What to write as the name. */
  readonly nameHint: string;
  /** A valid name, or '' if the type takes none. */
  readonly example: string;
}

type Row = [
  kind: { readonly type: string; readonly actions?: Actions },
  create: new (name: string, actions: string) => Permission,
  example: string,
  nameHint: string,
];

const BUNDLE_KEYS = 'id, name, location and signer';
const dotted = (what: string): string => `${what}, a prefix that ends in .*, or *.`;

// prettier-ignore
const ROWS: readonly Row[] = [
  [{ type: ALL_PERMISSION }, AllPermission, '', 'It takes no name and no actions.'],
  [FILE, FilePermission, '/data/-', 'A file, folder/* for the files in it, folder/- for everything below it, or <<ALL FILES>>.'],
  [SOCKET, SocketPermission, 'example.com:443', 'A host, *.domain or *, and perhaps a colon with a port or a range of ports.'],
  [PROPERTY, PropertyPermission, 'com.acme.*', dotted('A property or environment variable')],
  [framework.SERVICE, framework.ServicePermission, 'com.acme.Greeter', `${dotted('A service name')} For get, also a filter on its properties and its bundle's ${BUNDLE_KEYS}.`],
  [framework.PACKAGE, framework.PackagePermission, 'com.acme.*', `${dotted('A package')} For import, also a filter on package.name and the exporter's ${BUNDLE_KEYS}.`],
  [framework.BUNDLE, framework.BundlePermission, 'com.acme.core', dotted('A symbolic name')],
  [framework.CAPABILITY, framework.CapabilityPermission, 'osgi.extender', `${dotted('A namespace')} For require, also a filter on capability.namespace, its attributes and the provider's ${BUNDLE_KEYS}.`],
  [framework.ADMIN, framework.AdminPermission, '(name=com.acme.*)', `* or a filter on a bundle's ${BUNDLE_KEYS}.`],
  [framework.ADAPT, framework.AdaptPermission, '(adaptClass=org.osgi.framework.wiring.*)', `* or a filter on adaptClass and a bundle's ${BUNDLE_KEYS}.`],
  [compendium.TOPIC, compendium.TopicPermission, 'com/acme/*', 'A topic, a prefix that ends in /*, or *.'],
  [compendium.CONFIGURATION, compendium.ConfigurationPermission, '?com.acme.*', 'The location that configurations are bound to, with * for any text.'],
  [compendium.WIRE, compendium.WirePermission, 'door.*', dotted('A scope name')],
  [compendium.USER_ADMIN, compendium.UserAdminPermission, 'com.acme.*', `${dotted('The key of a property or credential')} The name admin, without actions, manages roles.`],
  [MONITOR, MonitorPermission, 'com.acme.*/queue.length', 'monitorable/variable, where each part may end in *.'],
  [compendium.ENDPOINT, compendium.EndpointPermission, '(endpoint.framework.uuid=<<LOCAL>>)', "* or a filter on an endpoint's properties."],
  [deployment.DEPLOYMENT_ADMIN, deployment.DeploymentAdminPermission, '(name=com.acme.*)', "A filter on a deployment package's name and signer."],
  [deployment.DEPLOYMENT_CUSTOMIZER, deployment.DeploymentCustomizerPermission, '(name=com.acme.*)', "A filter on a bundle's name."],
];

export const PERMISSION_TYPES: readonly PermissionType[] = Object.freeze(
  ROWS.map(([{ type, actions }, , example, nameHint]) =>
    Object.freeze({
      shortName: type.replace(/^.*\.|Permission$/g, ''),
      type,
      actions: Object.freeze([...(actions?.names ?? [])]),
      nameHint,
      example,
    }),
  ),
);

export function findPermissionType(type: string): PermissionType | undefined {
  return PERMISSION_TYPES.find((entry) => entry.type === type);
}

/** Throws IllegalArgumentException if the type refuses its arguments. An unknown type gives an UnresolvedPermission. */
export function createPermission(info: PermissionInfo): Permission {
  const copy = copyPermissionInfo(info);
  const Type = ROWS.find(([kind]) => kind.type === copy.type)?.[1];
  // Each type decides for itself what to make of a missing argument.
  return Type ? new Type(copy.name as string, copy.actions as string) : new UnresolvedPermission(copy);
}
Object.freeze(createPermission);
