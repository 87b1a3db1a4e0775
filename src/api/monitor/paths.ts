import { IllegalArgumentException } from '../errors';

export const ID_FORM = 'Use 1 to 32 ASCII letters, digits, "-", "_" or ".".';

/** Whether it can be a Monitorable's PID, or a status variable's name (Compendium 119.2, 119.3.1). */
export const isMonitorId = (id: unknown): id is string =>
  typeof id === 'string' && /^[\w.-]{1,32}$/.test(id) && id !== '.' && id !== '..';

const isPattern = (part: string): boolean => isMonitorId(part) || /^[\w.-]{0,32}\*$/.test(part);

export const quoted = (text: unknown): string =>
  typeof text === 'string' ? JSON.stringify(text.slice(0, 80)) : `A value of type ${typeof text}`;

export function isStatusPath(path: string): boolean {
  const parts = path.split('/');
  return parts.length === 2 && parts.every(isMonitorId);
}

/** `pid/name` in its two parts. With `wildcards`, each may end in `*`. */
export function splitPath(path: unknown, wildcards = false): [pid: string, name: string] {
  const [pid = '', name = '', more] = typeof path === 'string' ? path.split('/', 3) : [];
  if (more === undefined && [pid, name].every(wildcards ? isPattern : isMonitorId)) return [pid, name];
  throw new IllegalArgumentException(`${quoted(path)} is not the path of a status variable.`, {
    remedy: `Write pid/name. ${ID_FORM}${wildcards ? ' Each part may end in *.' : ''}`,
  });
}

export const matchesPart = (pattern: string, id: string): boolean =>
  pattern.endsWith('*') ? id.startsWith(pattern.slice(0, -1)) : id === pattern;
