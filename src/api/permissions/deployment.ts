// The permissions of Deployment Admin (Compendium 114.13).
import { attributesOf, conjuncts, printFilter } from '../filter-syntax';
import { matchNode } from '../filter-match';
import { sealClass } from '../seal';
import { Actions } from './actions';
import { refuse, requireString, shown } from './arguments';
import { equalsFilter, readFilter } from './names';
import { type Kind, Permission, type Scope, termsFor } from './permission';
import { type Attributes, type DeploymentSubject, identityOf, signedAttributes } from './subjects';

/** Java code asks with a filter too. One that spells out a name, and perhaps a signer, has their attributes. */
interface Deployed {
  readonly attributes?: Attributes;
  readonly filter?: string;
}

function filterScope(name: string, keys: readonly string[]): Scope<Deployed> {
  const filter = readFilter(name.trim() === '*' ? '(name=*)' : name);
  const stranger = attributesOf(filter).find((key) => !keys.includes(key));
  if (stranger !== undefined) refuse(`This type has no attribute ${shown(stranger)}.`, `Use ${keys.join(' or ')}.`);

  const tests = conjuncts(filter);
  const spelled = new Map(tests.flatMap((test) => (test.op === '=' ? [[test.attribute, test.value] as const] : [])));
  const signer = spelled.get('signer');
  const exact = spelled.size === tests.length && spelled.has('name');
  const attributes = exact ? signedAttributes(spelled.get('name'), signer ? [signer.split(';')] : []) : undefined;
  const text = printFilter(filter);
  return {
    name,
    target: { filter: text, attributes },
    covers: (other) =>
      text === '(name=*)' ||
      text === other.filter ||
      (other.attributes !== undefined && matchNode(filter, (key) => other.attributes?.get(key))),
  };
}

function requested({ name, signers }: DeploymentSubject): Scope<Deployed> {
  const attributes = signedAttributes(requireString(name, 'The symbolic name'), signers);
  return { name: equalsFilter('name', name), target: { attributes }, identity: () => identityOf(attributes) };
}

export const DEPLOYMENT_ADMIN: Kind<Deployed, DeploymentSubject> = {
  type: 'org.osgi.service.deploymentadmin.DeploymentAdminPermission',
  actions: new Actions(['cancel', 'install', 'list', 'metadata', 'uninstall', 'uninstall_forced'], { '*': 'all' }),
  named: (name) => filterScope(name, ['name', 'signer']),
  requested,
};

/** To manage the deployment packages that a filter selects. */
export class DeploymentAdminPermission extends Permission {
  constructor(filter: string | DeploymentSubject, actions: string) {
    super(termsFor(DeploymentAdminPermission, DEPLOYMENT_ADMIN, filter, actions));
  }
}
sealClass(DeploymentAdminPermission);

export const DEPLOYMENT_CUSTOMIZER: Kind<Deployed, DeploymentSubject> = {
  type: 'org.osgi.service.deploymentadmin.spi.DeploymentCustomizerPermission',
  actions: new Actions(['privatearea'], { '*': 'all' }),
  named: (name) => filterScope(name, ['name']),
  requested,
};

/** To reach, during a deployment, the data of the bundles whose symbolic names a filter selects. */
export class DeploymentCustomizerPermission extends Permission {
  constructor(filter: string | Pick<DeploymentSubject, 'name'>, actions: string) {
    super(termsFor(DeploymentCustomizerPermission, DEPLOYMENT_CUSTOMIZER, filter, actions));
  }
}
sealClass(DeploymentCustomizerPermission);
