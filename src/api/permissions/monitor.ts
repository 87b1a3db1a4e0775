import { sealClass } from '../seal';
import { Actions } from './actions';
import { refuse, requireString, shown } from './arguments';
import { Permission, Terms } from './permission';

export const MONITOR = {
  type: 'org.osgi.service.monitor.MonitorPermission',
  actions: new Actions(['read', 'reset', 'publish', 'startjob', 'switchevents']),
};

interface Variables {
  readonly monitorable: string;
  readonly variable: string;
  /** The shortest period of a job, in seconds. */
  readonly period: number;
}

const MAX_ID_LENGTH = 32;
const MAX_PERIOD = 2 ** 31 - 1;
const ACTIONS_FORM = `Use "*", or list each at most once, with commas between: ${MONITOR.actions.names.join(',')}. startjob:60 sets a shortest period in seconds.`;

function isId(id: string): boolean {
  const stem = id.replace(/\*$/, '');
  return id === '*' || (stem !== '.' && stem !== '..' && stem.length <= MAX_ID_LENGTH && /^[\w.-]+$/.test(stem));
}

function readPath(name: string): [string, string] {
  const [monitorable = '', variable = '', ...more] = name.split('/');
  if (more.length === 0 && isId(monitorable) && isId(variable)) return [monitorable, variable];
  return refuse(
    `${shown(name)} is not the path of status variables.`,
    `Write monitorable/variable. Each part has up to ${MAX_ID_LENGTH} letters, digits, "-", "_" or ".", and may end in *.`,
  );
}

function readActions(text: string): { mask: number; period: number } {
  if (text === '*') return { mask: MONITOR.actions.all, period: 0 };
  let mask = 0;
  let period = 0;
  for (const piece of text.toLowerCase().match(/[^,]+/g) ?? []) {
    const word = piece.trim();
    const seconds = /^startjob:\+?(\d+)$/.exec(word)?.[1];
    const bit = MONITOR.actions.bit(seconds === undefined ? word : 'startjob');
    period = Number(seconds ?? period);
    if (bit === 0 || period > MAX_PERIOD) refuse(`${shown(word)} is not an action of this type.`, ACTIONS_FORM);
    if (mask & bit) refuse(`The action ${shown(word)} is repeated.`, ACTIONS_FORM);
    mask |= bit;
  }
  return { mask, period };
}

const coversId = (pattern: string, id: string): boolean =>
  pattern.endsWith('*') ? id.startsWith(pattern.slice(0, -1)) : id === pattern;

/** To publish, read, reset and watch status variables (Compendium 119.6). */
export class MonitorPermission extends Permission {
  constructor(path: string, actions: string) {
    const [monitorable, variable] = readPath(requireString(path, 'The name'));
    const { mask, period } = readActions(requireString(actions, 'The list of actions'));
    const scope = {
      name: path,
      target: { monitorable, variable, period },
      covers: (other: Variables) => coversId(monitorable, other.monitorable) && coversId(variable, other.variable),
      withholds: (other: Variables) => (other.period < period ? MONITOR.actions.bit('startjob') : 0),
    };
    const canonical = MONITOR.actions.print(mask).replace('startjob', period > 0 ? `startjob:${period}` : 'startjob');
    super(new Terms(MonitorPermission, MONITOR.type, scope, mask, canonical));
  }
}
sealClass(MonitorPermission);
