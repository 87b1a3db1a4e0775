import { sealClass } from '../seal';
import { Actions } from './actions';
import { refuse, requireString, shown } from './arguments';
import { type Kind, Permission, termsFor } from './permission';

/** One host, by name or address, and one port. Without a port, it stands for them all. */
export interface SocketSubject {
  readonly host: string;
  readonly port?: number;
}

export interface Sockets {
  /** In canonical form: `*`, `*.example.com`, a name, or an address. */
  readonly host: string;
  readonly low: number;
  readonly high: number;
}

export const MAX_PORT = 65535;
const FORM = 'Write host:ports, such as example.com:443, *.example.com, 192.0.2.1:8000-8099 or [::1]:1024-.';

/** Spells a host as a URL does, so that no other spelling of a name or an address slips past a deny row. */
function canonicalHost(host: string): string {
  const url = `http://${host}/`;
  if (!/^(?:\[[\da-f:.]+\]|[^\s*/\\?#@:%]+)$/i.test(host) || !URL.canParse(url)) {
    refuse(`${shown(host)} is not a host name or address.`, FORM);
  }
  const { hostname } = new URL(url);
  if (hostname.includes('*') || /^\.|\.\./.test(hostname)) refuse(`${shown(host)} is not a host name.`, FORM);
  const mapped = /^\[::ffff:(\w+):(\w+)\]$/.exec(hostname);
  if (!mapped) return hostname.replace(/\.$/, '');
  const halves = mapped.slice(1).map((hex) => parseInt(hex, 16));
  return halves.flatMap((half) => [half >> 8, half & 0xff]).join('.');
}

function readHost(host: string): string {
  if (host === '*') return host;
  // A stand-in for the wildcard keeps the rest from being read as an address.
  if (host.startsWith('*.')) return `*${canonicalHost(`a${host.slice(1)}`).slice(1)}`;
  return canonicalHost(host || 'localhost');
}

function readPorts(ports: string): { low: number; high: number } {
  if (ports === '' || ports === '*') return { low: 0, high: MAX_PORT };
  const [whole, from, dash, to] = /^(\d*)(?:(-)(\d*))?$/.exec(ports) ?? [];
  const low = Number(from || 0);
  const high = dash ? Number(to || MAX_PORT) : low;
  if (whole === undefined || low > high || low > MAX_PORT) refuse(`${shown(ports)} is not a port or a range.`, FORM);
  return { low, high: Math.min(high, MAX_PORT) };
}

export function readSockets(name: string): Sockets {
  // An IPv6 address needs no brackets if it has all its eight groups.
  const bracketed = name.replace(/^(?:[\da-f]+:){7}[\da-f]+(?=:|$)/i, '[$&]');
  const [, host, ports = ''] = /^(\[[^\]]*\]|[^:]*)(?::([^:]*))?$/.exec(bracketed) ?? [];
  if (host === undefined) refuse(`${shown(name)} is not a host with ports.`, FORM);
  return { host: readHost(host), ...readPorts(ports) };
}

const actions = new Actions(['connect', 'listen', 'accept', 'resolve'], {
  connect: ['resolve'],
  listen: ['resolve'],
  accept: ['resolve'],
});

export const SOCKET: Kind<Sockets, SocketSubject> = {
  type: 'java.net.SocketPermission',
  actions,
  named(name) {
    const target = readSockets(name);
    const { host, low, high } = target;
    return {
      name,
      target,
      covers: (other) => (host.startsWith('*') ? other.host.endsWith(host.slice(1)) : other.host === host),
      // Looking up a name involves no port.
      withholds: (other) => (other.low >= low && other.high <= high ? 0 : ~actions.bit('resolve')),
    };
  },
  requested({ host: given, port }) {
    const bare = requireString(given, 'The host').includes(':') && !given.startsWith('[');
    const host = canonicalHost(bare ? `[${given}]` : given);
    if (port !== undefined && !(Number.isInteger(port) && port >= 0 && port <= MAX_PORT)) {
      refuse('The port is out of range.', `Pass a whole number from 0 to ${MAX_PORT}.`);
    }
    const name = port === undefined ? host : `${host}:${port}`;
    return { name, target: { host, low: port ?? 0, high: port ?? MAX_PORT } };
  },
};

/** To use the network. Hosts are compared as written and never looked up, so a name does not cover its address. */
export class SocketPermission extends Permission {
  constructor(name: string | SocketSubject, actions: string) {
    super(termsFor(SocketPermission, SOCKET, name, actions));
  }
}
sealClass(SocketPermission);
