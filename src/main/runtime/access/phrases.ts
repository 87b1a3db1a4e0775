// Each command as a sentence for the audit trail. A phrase shows names, numbers and switches, and never a value.
import type { Input, ProcedureName } from '../../../contract';
import { defaultRows } from '../../kernel/security/default-policy';
import { plural } from '../shell/text';
import { permissionTo, type Row, rowChanges } from './policy-phrases';

const MAX_LISTED = 10;

/** What the numbers and fingerprints in a call stand for, at the time of the call. */
export interface Names {
  bundle(id: number): string;
  staged(id: number): string;
  package(id: number): string;
  denial(id: number): string;
  certificate(sha256: string): string;
  /** The policy's present rows. */
  rows(): readonly Row[];
}

export function listed(items: readonly string[], between = ', '): string {
  const more = items.length - MAX_LISTED;
  return items.slice(0, MAX_LISTED).join(between) + (more > 0 ? ` and ${more} more` : '');
}

/** The parts that apply, with commas between. */
const clauses = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(', ');
const bundles = (ids: readonly number[], names: Names): string => listed(ids.map(names.bundle)) || 'no bundle';
const keysOf = (properties: readonly { key: string }[] = []): string =>
  properties.length > 0 ? ` with ${listed(properties.map(({ key }) => key))}` : '';
const into = (region: string | undefined): string => (region === undefined ? '' : ` into the region ${region}`);
const safely = (safe: boolean | undefined): string => (safe ? ' in safe mode' : '');

function commit({ items, region, start }: Input<'staging.commit'>, names: Names): string {
  const added = items.flatMap(({ id, updates }) => (updates === undefined ? names.staged(id) : []));
  const updated = items.flatMap(({ id, updates }) =>
    updates === undefined ? [] : `${names.bundle(updates)} to ${names.staged(id)}`,
  );
  const steps = [
    added.length > 0 && `${start ? 'Install and start' : 'Install'} ${listed(added)}${into(region)}`,
    updated.length > 0 && `${start ? 'Update and start' : 'Update'} ${listed(updated)}`,
    ...items.map(({ id, grant }) => grant?.length && `Grant ${names.staged(id)} ${permissionTo(grant)}`),
  ];
  return steps.filter(Boolean).join('. ') || 'Install nothing';
}

export const withChanges = (what: string, changes: readonly string[]): string =>
  changes.length > 0 ? `${what}: ${changes.join('; ')}` : what;

function replacePolicy({ rows, imported, refresh }: Input<'policy.replace'>, names: Names): string {
  if (rows.length === 0) return withChanges('Remove every row of the policy', rowChanges(names.rows(), []));
  const changes = [...rowChanges(names.rows(), rows), refresh && 'refresh what loses a wire'];
  const what = imported ? `Import a policy of ${plural(rows.length, 'row')}` : 'Change the policy';
  return `${what}: ${changes.filter(Boolean).join('; ') || 'no row differs'}`;
}

function setEntry({ location, permissions }: Input<'policy.setLocation'>): string {
  const entry = `Permission Admin's ${location === undefined ? 'defaults' : `entry for ${location}`}`;
  return permissions ? `Set ${entry} to give ${permissionTo(permissions)}` : `Remove ${entry}`;
}

function changeSettings({
  javaProfile,
  memoryMb,
  properties,
  watchedFolder,
  standIn,
}: Input<'settings.change'>): string {
  const set = <T>(what: string, value: T | null | undefined, show: (value: T) => string): string | false =>
    value !== undefined && (value === null ? `reset ${what}` : `set ${what}${show(value)}`);
  return `Change the settings: ${clauses(
    set('the Java profile', javaProfile, (profile) => ` to ${profile}`),
    set('the memory limit', memoryMb, (size) => ` to ${size} MB`),
    set('the framework properties', properties, (all) => ` ${listed(Object.keys(all)) || 'to none'}`),
    set('the watched folder', watchedFolder, (path) => ` to ${path}`),
    set('the stand-in', standIn, (file) => ` to ${'path' in file ? file.path : file.name}`),
  )}`;
}

export const PHRASES: { readonly [N in ProcedureName]?: (input: Input<N>, names: Names) => string } = {
  'bundles.start': ({ ids, transient }, names) =>
    clauses(`Start ${bundles(ids, names)}`, transient && 'until a restart'),
  'bundles.stop': ({ ids, transient }, names) => clauses(`Stop ${bundles(ids, names)}`, transient && 'until a restart'),
  'bundles.uninstall': ({ ids, refresh }, names) =>
    clauses(`Uninstall ${bundles(ids, names)}`, refresh && 'then refresh'),
  'bundles.resolve': ({ ids }, names) => `Resolve ${ids ? bundles(ids, names) : 'all bundles'}`,
  'bundles.refresh': ({ ids }, names) => `Refresh ${ids ? bundles(ids, names) : 'the bundles that wait for it'}`,
  'bundles.setStartLevel': ({ ids, level }, names) => `Move ${bundles(ids, names)} to start level ${level}`,
  'startLevel.set': ({ active, initial }) =>
    `Set the start level ${clauses(active !== undefined && `of the framework to ${active}`, initial !== undefined && `of new bundles to ${initial}`)}`,
  'staging.add': (source) => `Read ${source.kind === 'url' ? source.url : source.name} for installing`,
  'staging.commit': commit,
  'staging.discard': ({ ids }, names) => `Cancel installing ${listed(ids.map(names.staged)) || 'nothing'}`,
  'examples.load': () => 'Load the examples',
  'deployments.stage': (source) =>
    source.kind === 'previous'
      ? `Read the previous version of the package ${source.name}`
      : `Read the package ${source.kind === 'url' ? source.url : source.name}`,
  'deployments.install': ({ id, region }, names) => `Deploy ${names.package(id)}${into(region)}`,
  'deployments.discard': ({ id }, names) => `Cancel deploying ${names.package(id)}`,
  'deployments.uninstall': ({ name, forced }) => clauses(`Uninstall the package ${name}`, forced && 'by force'),
  'deployments.cancel': () => 'Cancel a deployment',
  'log.clear': () => 'Clear the log',
  'log.setLevel': ({ bundle, logger, level }) =>
    `${level ? 'Set' : 'Reset'} the log level of ${logger ? `the logger ${logger} in ` : ''}${bundle ?? 'all bundles'}${level ? ` to ${level}` : ''}`,
  'shell.run': () => 'Run a shell line',
  'shell.runAdded': ({ name }) => `Run the command "${name}" of a bundle`,
  'runtime.restart': ({ safe }) => `Restart the runtime${safely(safe)}`,
  'runtime.cancelResolve': () => 'Cancel resolving',

  'policy.replace': replacePolicy,
  'policy.reset': (_, names) => withChanges('Reset the policy to the default', rowChanges(names.rows(), defaultRows())),
  'policy.setLocation': setEntry,
  'policy.grant': ({ bundleId, permissions, restart }, names) =>
    clauses(`Grant ${names.bundle(bundleId)} ${permissionTo(permissions)}`, restart && 'then restart it'),
  'denials.grant': ({ id, restart }, names) => clauses(`Grant ${names.denial(id)}`, restart && 'then restart it'),
  'denials.dismiss': ({ ids }) => `Dismiss ${ids ? plural(ids.length, 'denial') : 'all denials'}`,
  'trust.add': () => 'Trust the certificates in a file',
  'trust.remove': ({ sha256 }, names) => `Stop trusting ${names.certificate(sha256)}`,
  'regions.apply': ({ regions, edges, moves }, names) =>
    clauses(
      `Set the regions to ${listed(regions)}`,
      `with ${plural(edges.length, 'edge')}`,
      moves.length > 0 && `and move ${listed(moves.map(({ bundleId, to }) => `${names.bundle(bundleId)} to ${to}`))}`,
    ),

  'configurations.save': ({ pid, properties, location }) =>
    clauses(
      `Save the configuration ${pid}${keysOf(properties)}`,
      location === null ? 'unbound' : location && `bound to ${location}`,
    ),
  'configurations.delete': ({ pid }) => `Delete the configuration ${pid}`,
  'configurations.setReadOnly': ({ pid, readOnly }) =>
    `Make the configuration ${pid} ${readOnly ? 'read-only' : 'writable'}`,
  'configurations.import': ({ files }) => `Import the configurations in ${listed(files.map(({ name }) => name))}`,
  'configurations.reveal': ({ pid }) => `Reveal the secrets of the configuration ${pid}`,
  'configurations.exportWithSecrets': () => 'Export configurations with their secrets',
  'events.send': ({ topic, properties }) => `Send the event ${topic}${keysOf(properties)}`,
  'wires.create': ({ producer, consumer }) => `Wire ${producer} to ${consumer}`,
  'wires.update': ({ pid }) => `Change the wire ${pid}`,
  'wires.delete': ({ pid }) => `Delete the wire ${pid}`,
  'wires.poll': ({ pid }) => `Poll the wire ${pid}`,
  'wires.place': ({ nodes }) => `Move ${plural(nodes.length, 'node')} in the wire graph`,

  'monitor.reset': ({ path }) => `Reset the variable ${path}`,
  'monitor.switchEvents': ({ path, on }) => `Turn the events of ${path} ${on ? 'on' : 'off'}`,
  'monitor.configure': ({ retentionHours }) => `Keep monitoring's history for ${plural(retentionHours, 'hour')}`,
  'monitor.startJob': ({ paths }) => `Start a monitoring job on ${listed(paths)}`,
  'monitor.stopJob': ({ id }) => `Stop the monitoring job ${id}`,
  'dashboards.create': ({ title }) => `Create the dashboard "${title}"`,
  'dashboards.save': ({ id }) => `Save the dashboard ${id}`,
  'dashboards.delete': ({ id }) => `Delete the dashboard ${id}`,
  'dashboards.setHome': ({ id }) => `Open the console on ${id === undefined ? 'no dashboard' : `the dashboard ${id}`}`,
  'dashboards.import': () => 'Import a dashboard',
  'thresholds.save': ({ threshold }) => `Save the threshold ${threshold.name} on ${threshold.variable}`,
  'thresholds.delete': ({ name }) => `Delete the threshold ${name}`,
  'alerts.acknowledge': ({ ids }) => `Acknowledge ${ids ? plural(ids.length, 'alert') : 'all alerts'}`,

  'links.invite': ({ name }) => `Invite the runtime ${name} to link`,
  'links.add': ({ name }) => `Link to the runtime ${name}`,
  'links.remove': ({ name }) => `Remove the link ${name}`,
  'links.revoke': ({ name }) => `Revoke the invitation of ${name}`,
  'fleet.create': ({ name, path }) => `Create the runtime ${name}${path ? ` in ${path}` : ''}`,
  'fleet.attach': ({ name, url }) => `Attach the runtime ${name} at ${url}`,
  'fleet.rename': ({ name, to }) => `Rename the runtime ${name} to ${to}`,
  'fleet.start': ({ name, safe }) => `Start the runtime ${name}${safely(safe)}`,
  'fleet.restart': ({ name, safe }) => `Restart the runtime ${name}${safely(safe)}`,
  'fleet.stop': ({ name }) => `Stop the runtime ${name}`,
  'fleet.delete': ({ name }) => `Delete the runtime ${name}`,
  'fleet.backup': ({ name, path }) => `Back up the runtime ${name}${path ? ` to ${path}` : ''}`,
  'fleet.restore': ({ name, backup, over }) =>
    `Restore ${'path' in backup ? backup.path : 'a backup'} ${over ? 'over' : 'as'} the runtime ${name}`,
  'fleet.link': ({ from, to }) => `Link the runtimes ${from} and ${to}`,
  'fleet.unlink': ({ from, to }) => `Unlink the runtimes ${from} and ${to}`,
  'settings.change': changeSettings,

  'session.signIn': () => 'Sign in',
  'session.signOut': () => 'Sign out',
  'session.changePassword': () => 'Change own password',
  'users.create': ({ kind, name, groups = [] }) =>
    `Create the ${kind} ${name}${groups.length > 0 ? ` in ${listed(groups)}` : ''}`,
  'users.remove': ({ name }) => `Remove ${name}`,
  'users.addMember': ({ member, group, required }) =>
    `Add ${member} to the group ${group}${required ? ' as a required member' : ''}`,
  'users.removeMember': ({ member, group }) => `Take ${member} out of the group ${group}`,
  'users.setProperty': ({ key, name }) => `Set the property ${key} of ${name}`,
  'users.removeProperty': ({ key, name }) => `Remove the property ${key} of ${name}`,
  'users.removeCredential': ({ key, name }) => `Remove the credential ${key} of ${name}`,
  'users.setPassword': ({ name }) => `Set the password of ${name}`,
  'users.requireSignIn': ({ required }) => `Turn sign-in ${required ? 'on' : 'off'}`,
  'audit.export': () => 'Export the audit trail',
};
