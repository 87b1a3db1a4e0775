// How far a permission's name reaches, which decides its risk.
import { matchWildcards } from '../filter-match';
import type { FilterNode } from '../filter-syntax';
import { isDottedWildcard, isFilter, readFilter } from './names';

type Guarded = Readonly<Record<string, readonly string[]>>;

const POWERFUL_SERVICES = `
  org.osgi.framework.hooks.* org.osgi.service.url.* org.osgi.service.cm.ConfigurationPlugin mortise.hooks.*
  mortise.security.* org.osgi.service.condpermadmin.* org.osgi.service.permissionadmin.* org.osgi.service.useradmin.*
  org.osgi.service.wireadmin.WireAdmin org.osgi.service.wireadmin.WireAdminListener
  org.osgi.service.monitor.MonitorAdmin org.osgi.service.deploymentadmin.* org.osgi.service.remoteserviceadmin.*
  org.eclipse.equinox.region.*`
  .trim()
  .split(/\s+/);

/** By action, what lets a bundle steer others or pose as the framework. The default policy denies the same. */
const SERVICES: Guarded = {
  get: POWERFUL_SERVICES,
  register: [
    ...POWERFUL_SERVICES,
    'org.osgi.service.event.EventAdmin',
    'org.osgi.service.cm.ConfigurationAdmin',
    'org.osgi.service.log.*',
    'org.osgi.service.monitor.MonitorListener',
    'mortise.*',
  ],
};

const TOPICS: Guarded = {
  publish: ['org/osgi/*', 'mortise/*'],
  subscribe: ['useradmin', 'wireadmin', 'monitor', 'remoteserviceadmin'].map((name) => `org/osgi/service/${name}/*`),
};

/** Whether the action on one name, or if `open` on all that start so, touches a guarded name. */
function touches(guarded: Guarded, actions: readonly string[], name: string, open: boolean): boolean {
  return actions
    .flatMap((action) => guarded[action] ?? [])
    .some(
      (other) =>
        (open ? other.startsWith(name) : other === name) ||
        (other.endsWith('*') && name.startsWith(other.slice(0, -1))),
    );
}

/** Whether all that a filter matches must pass some test that is `narrow`. A negation narrows nothing. */
function isConfined(node: FilterNode, narrow: (test: FilterNode) => boolean): boolean {
  if (!('operands' in node)) return narrow(node);
  const confined = (operand: FilterNode): boolean => isConfined(operand, narrow);
  return node.op === '&' ? node.operands.some(confined) : node.operands.every(confined);
}

export function reachesGuardedService(name: string, actions: readonly string[]): boolean {
  if (!isFilter(name)) {
    const open = isDottedWildcard(name);
    return touches(SERVICES, actions, open ? name.slice(0, -1) : name, open);
  }
  return !isConfined(readFilter(name), (test) => {
    if ((test.op !== '=' && test.op !== 'substring') || test.attribute.toLowerCase() !== 'objectclass') return false;
    const open = test.op === 'substring';
    return !touches(SERVICES, actions, open ? (test.parts[0] ?? '') : test.value, open);
  });
}

export function reachesGuardedTopic(name: string, actions: readonly string[]): boolean {
  const open = name === '*' || name.endsWith('/*');
  return touches(TOPICS, actions, open ? name.slice(0, -1) : name, open);
}

/** The system bundle stands for the whole framework. */
const SYSTEM_BUNDLE = new Map(Object.entries({ id: '0', location: 'System Bundle', name: 'mortise.framework' }));

/** Whether a selection of bundles takes in the system bundle, or names nothing that sets some bundles apart. */
export function reachesAnyBundle(name: string): boolean {
  if (!isFilter(name)) return true;
  return !isConfined(readFilter(name), (test) => {
    if (test.op !== '=' && test.op !== 'substring') return false;
    const parts = test.op === 'substring' ? test.parts : [test.value];
    const system = SYSTEM_BUNDLE.get(test.attribute);
    if (system !== undefined && (test.op === '=' ? test.value.trim() === system : matchWildcards(parts, system)))
      return false;
    // Neither a location's scheme nor punctuation sets a bundle apart.
    return /[\p{L}\d]/u.test(parts.join('*').replace(/^(?:[a-z]+:)+(?=\W*\*)/i, ''));
  });
}
