// What the operator's role lets the console offer. The runtime checks each call regardless.
import type { ProcedureName } from '../../contract';
import { includesRole } from '../../contract/access';
import type { Role } from '../../contract/declare';
import type { Identity } from '../../contract/users';
import { useIdentity } from './identity';

/** The contract's roles, repeated to keep its schemas out of the page. A test holds the two together. */
export const NEEDED_ROLES = {
  'alerts.acknowledge': 'operator',
  'bundles.refresh': 'operator',
  'bundles.resolve': 'operator',
  'bundles.setStartLevel': 'operator',
  'bundles.start': 'operator',
  'bundles.stop': 'operator',
  'bundles.uninstall': 'operator',
  'configurations.delete': 'operator',
  'configurations.exportWithSecrets': 'admin',
  'configurations.import': 'operator',
  'configurations.reveal': 'admin',
  'configurations.save': 'operator',
  'configurations.setReadOnly': 'admin',
  'dashboards.create': 'operator',
  'dashboards.delete': 'operator',
  'dashboards.import': 'operator',
  'dashboards.save': 'operator',
  'dashboards.setHome': 'operator',
  'denials.dismiss': 'admin',
  'deployments.export': 'operator',
  'deployments.install': 'operator',
  'deployments.stage': 'operator',
  'deployments.uninstall': 'operator',
  'events.send': 'operator',
  'events.watch': 'operator',
  'examples.load': 'admin',
  'links.add': 'admin',
  'links.invite': 'admin',
  'links.remove': 'admin',
  'log.clear': 'admin',
  'log.setLevel': 'operator',
  'monitor.configure': 'admin',
  'monitor.reset': 'operator',
  'monitor.startJob': 'operator',
  'monitor.stopJob': 'operator',
  'policy.replace': 'admin',
  'policy.reset': 'admin',
  'policy.setLocation': 'admin',
  'regions.apply': 'admin',
  'runtime.cancelResolve': 'operator',
  'runtime.restart': 'operator',
  'staging.add': 'operator',
  'startLevel.set': 'operator',
  'thresholds.delete': 'operator',
  'thresholds.save': 'operator',
  'trust.add': 'admin',
  'trust.remove': 'admin',
  'wires.create': 'operator',
  'wires.delete': 'operator',
  'wires.place': 'operator',
  'wires.poll': 'operator',
  'wires.update': 'operator',
} as const satisfies Partial<Record<ProcedureName, Role>>;

/** The call that an action makes. `admin` is for one whose input decides, such as a path on the runtime's machine. */
export type Need = keyof typeof NEEDED_ROLES | 'admin';

/** Why this identity may not do it, or nothing if it may. */
export function refusalOf(need: Need | undefined, identity: Identity | undefined): string | undefined {
  if (!need || !identity?.role) return undefined;
  const role = need === 'admin' ? need : NEEDED_ROLES[need];
  return includesRole(identity.role, role) ? undefined : `This needs the role ${role}. Yours is ${identity.role}.`;
}

export const useRefusal = (need: Need | undefined): string | undefined =>
  useIdentity((identity) => refusalOf(need, identity));
