import { IllegalArgumentException } from '../errors';
import { conjuncts, type FilterNode } from '../filter-syntax';
import { createPermission, findPermissionType } from './catalogue';
import { readFiles } from './file';
import { printPath } from './file-path';
import type { PermissionInfo } from './infos';
import { isDottedWildcard, isFilter, readFilter } from './names';
import type { Permission } from './permission';
import { reachesAnyBundle, reachesGuardedService, reachesGuardedTopic } from './reach';
import { MAX_PORT, readSockets } from './socket';

/** `critical` amounts to control of the runtime or the machine. `none` grants nothing. */
export type PermissionRisk = 'none' | 'low' | 'medium' | 'high' | 'critical';

export interface PermissionDescription {
  /** Such as "Read files under /data". It holds the permission's own text, so show it as text. */
  readonly text: string;
  readonly risk: PermissionRisk;
}

type Describe = (name: string, actions: readonly string[]) => PermissionDescription;

const list = (words: readonly string[]): string =>
  words.length > 1 ? `${words.slice(0, -1).join(', ')} and ${words.at(-1)}` : words.join('');

function say(actions: readonly string[], verbs: Record<string, string>, what: string, risk: PermissionRisk) {
  const text = `${list([...new Set(actions.map((action) => verbs[action] ?? action))])} ${what}`;
  return { text: text.charAt(0).toUpperCase() + text.slice(1), risk };
}

const has = (actions: readonly string[], ...wanted: string[]): boolean => wanted.some((one) => actions.includes(one));
const without = (actions: readonly string[], implied: string): readonly string[] =>
  actions.length > 1 ? actions.filter((action) => action !== implied) : actions;

const FILTER_WORDS: ReadonlyMap<string, string> = new Map([
  ['name', 'named'],
  ['location', 'installed from'],
  ['signer', 'signed by'],
  ['id', 'with the id'],
]);

function testInWords(test: FilterNode): string | undefined {
  if (test.op !== '=' && test.op !== 'substring') return undefined;
  const words = FILTER_WORDS.get(test.attribute);
  return words && `${words} ${test.op === 'substring' ? test.parts.join('*') : test.value}`;
}

/** What `*` or a filter on bundles selects. Only a plain filter is put into words. */
function filtered(name: string, plural: string): string {
  if (name.trim() === '*') return `all ${plural}`;
  const tests = conjuncts(readFilter(name)).map(testInWords);
  return tests.every((test) => test !== undefined) ? `${plural} ${list(tests)}` : `${plural} that match ${name}`;
}

function named(name: string, singular: string, plural = `${singular}s`, wildcard = isDottedWildcard(name)): string {
  if (name === '*') return `all ${plural}`;
  return wildcard ? `${plural} under ${name.slice(0, -2)}` : `the ${singular} ${name}`;
}

const selected = (name: string, singular: string, plural = `${singular}s`): string =>
  isFilter(name) ? `${plural} that match ${name}` : named(name, singular, plural);

const describeFile: Describe = (name, actions) => {
  const { reach, path } = readFiles(name);
  const own = path.root === '' && reach !== 'everything' && !path.segments.includes('..');
  const place =
    printPath(path) === '' ? 'its own data folder' : printPath(path) + (own ? ' in its own data folder' : '');
  const what = {
    everything: 'all files',
    descendants: `files under ${place}`,
    children: `files directly in ${place}`,
    file: printPath(path) === '' ? place : `the file ${place}`,
  }[reach];
  const whole = reach === 'everything' || (reach === 'descendants' && !own && path.segments.every((s) => s === '..'));
  const changes = has(actions, 'write', 'delete');
  const outside = whole ? (changes ? 'critical' : 'high') : changes ? 'high' : 'medium';
  const risk = has(actions, 'execute') && !own ? 'critical' : own ? 'low' : outside;
  return say(actions, { execute: 'run', readlink: 'read links among' }, what, risk);
};

const describeSocket: Describe = (name, actions) => {
  const { host, low, high } = readSockets(name);
  const where = host === '*' ? 'any host' : host.startsWith('*') ? `any host under ${host.slice(2)}` : host;
  const verbs = { connect: 'connect to', listen: 'listen on', accept: 'accept connections from', resolve: 'look up' };
  if (actions.join() === 'resolve') return say(actions, verbs, where, 'low');
  const ports = low === high ? `port ${low}` : high - low === MAX_PORT ? 'any port' : `ports ${low} to ${high}`;
  const risk = host === '*' || has(actions, 'listen', 'accept') ? 'high' : 'medium';
  return say(without(actions, 'resolve'), verbs, `${where} on ${ports}`, risk);
};

const describeService: Describe = (name, actions) => {
  const risk = reachesGuardedService(name, actions) ? 'high' : isFilter(name) ? 'medium' : 'low';
  return say(actions, { get: 'use', register: 'offer' }, selected(name, 'service'), risk);
};

const ADMIN_VERBS = {
  class: 'load code from',
  execute: 'start, stop',
  extensionLifecycle: 'extend the framework with',
  lifecycle: 'install, update, uninstall',
  listener: 'listen to',
  metadata: 'read the headers of',
  resolve: 'resolve',
  resource: 'read the files of',
  startlevel: 'set start levels for',
  context: 'act as',
  weave: 'rewrite the code of',
};

const describeAdmin: Describe = (name, actions) => {
  const what = filtered(name, 'bundles');
  const control = has(actions, 'lifecycle', 'extensionLifecycle', 'context', 'weave');
  const strong = control || has(actions, 'execute', 'startlevel', 'class');
  const risk = control && reachesAnyBundle(name) ? 'critical' : strong ? 'high' : 'medium';
  if (actions.length === Object.keys(ADMIN_VERBS).length) return { text: `Fully control ${what}`, risk };
  const told = has(actions, 'class', 'execute', 'resource') ? without(actions, 'resolve') : actions;
  const verbs = told.flatMap((action) => ADMIN_VERBS[action as keyof typeof ADMIN_VERBS].split(', '));
  return say(verbs, {}, what, risk);
};

const describeMonitor: Describe = (name, actions) => {
  if (actions.length === 0) return { text: 'Nothing, since this permission has no actions', risk: 'none' };
  const period = actions.find((action) => action.startsWith('startjob:'))?.slice('startjob:'.length);
  const verbs = { startjob: 'watch', [`startjob:${period}`]: 'watch', switchevents: 'switch the events of' };
  const what = name === '*/*' ? 'all status variables' : `the status variable${name.includes('*') ? 's' : ''} ${name}`;
  const limit = period === undefined ? '' : `, sampling at most every ${period} s`;
  return say(actions, verbs, what + limit, has(actions, 'reset', 'switchevents') ? 'medium' : 'low');
};

const describeUserAdmin: Describe = (name, actions) => {
  if (actions.length === 0) return { text: 'Create and remove users and groups, and change members', risk: 'critical' };
  const verbs = {
    changeProperty: 'change the properties',
    changeCredential: 'change the credentials',
    getCredential: 'read the credentials',
  };
  const risk = has(actions, 'changeCredential') ? 'critical' : has(actions, 'getCredential') ? 'high' : 'medium';
  return say(actions, verbs, `of users, for ${named(name, 'key')}`, risk);
};

const broad = (name: string): PermissionRisk => (name === '*' ? 'medium' : 'low');

/** By the short name of the type. */
const DESCRIBERS: Readonly<Record<string, Describe>> = {
  All: () => ({ text: 'Do anything, without limit', risk: 'critical' }),
  File: describeFile,
  Socket: describeSocket,
  Service: describeService,
  Admin: describeAdmin,
  Monitor: describeMonitor,
  UserAdmin: describeUserAdmin,
  Property(name, actions) {
    const what = named(name, 'property or environment variable', 'properties and environment variables');
    return say(actions, { write: 'set' }, what, name === '*' ? 'high' : 'medium');
  },
  Package(name, actions) {
    const risk = has(actions, 'exportonly') ? broad(name) : 'low';
    return say(actions, { exportonly: 'export' }, selected(name, 'package'), risk);
  },
  Bundle(name, actions) {
    const verbs = { host: 'host fragments for', fragment: 'attach to' };
    return say(actions, verbs, named(name, 'bundle'), has(actions, 'fragment') ? 'high' : 'low');
  },
  Capability(name, actions) {
    const what = selected(
      name,
      'capabilities of the namespace',
      isFilter(name) ? 'capabilities' : 'kinds of capability',
    );
    return say(actions, {}, what, has(actions, 'provide') ? broad(name) : 'low');
  },
  Adapt: (name) => say(['reach the wiring and other inner views of'], {}, filtered(name, 'bundles'), 'medium'),
  Topic(name, actions) {
    const what = `events on ${named(name, 'topic', 'topics', name.endsWith('/*'))}`;
    return say(actions, { subscribe: 'receive' }, what, reachesGuardedTopic(name, actions) ? 'high' : 'low');
  },
  Configuration(name, actions) {
    const verbs = { configure: 'change', target: 'receive', attribute: 'lock' };
    const what = name === '*' ? 'all configurations' : `the configurations bound to ${name}`;
    return say(actions, verbs, what, has(actions, 'configure') || name === '*' ? 'high' : 'medium');
  },
  Wire(name, actions) {
    return say(actions, { produce: 'send', consume: 'receive' }, `wire values of ${named(name, 'scope')}`, 'low');
  },
  Endpoint(name, actions) {
    const risk = has(actions, 'import', 'export') ? 'high' : 'low';
    return say(without(actions, 'read'), { read: 'see' }, selected(name.trim(), 'remote endpoint'), risk);
  },
  DeploymentAdmin(name, actions) {
    const verbs = { cancel: 'cancel work on', metadata: 'inspect', uninstall_forced: 'forcibly uninstall' };
    const removes = has(actions, 'uninstall', 'uninstall_forced', 'cancel');
    const risk = has(actions, 'install') ? 'critical' : removes ? 'high' : 'low';
    return say(actions, verbs, filtered(name, 'deployment packages'), risk);
  },
  DeploymentCustomizer: (name) => say(['read and change the private data of'], {}, filtered(name, 'bundles'), 'high'),
};

/** A permission in plain words, for an operator who must decide on it. Invalid arguments are described, not thrown. */
export function describePermission(info: PermissionInfo): PermissionDescription {
  let permission: Permission;
  try {
    permission = createPermission(info);
  } catch (error) {
    if (!(error instanceof IllegalArgumentException)) throw error;
    return { text: `Nothing, since this permission is invalid. ${error.message}`, risk: 'none' };
  }
  const describe = DESCRIBERS[findPermissionType(permission.type)?.shortName ?? ''];
  if (describe) return describe(permission.name, permission.actions.split(',').filter(Boolean));
  return { text: `Nothing, unless a bundle defines the type: ${info}`, risk: 'low' };
}
Object.freeze(describePermission);
