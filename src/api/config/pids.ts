import { IllegalArgumentException } from '../errors';

const MAX_PID_LENGTH = 1_024;

/** `factory~name` belongs to the factory. */
export const factoryPidOf = (pid: string): string | undefined =>
  pid.includes('~') ? pid.slice(0, pid.indexOf('~')) : undefined;

/** The PID that a target registers: without a factory's instance name, and without `|bundle|version|location`. */
export const basePidOf = (pid: string): string => pid.split(/[|~]/, 1)[0] ?? pid;

export function problemOfPid(pid: unknown): string | undefined {
  if (typeof pid !== 'string' || pid === '') return 'A PID is a name such as com.acme.pump.';
  if (pid.length > MAX_PID_LENGTH) return `A PID has at most ${MAX_PID_LENGTH} characters.`;
  if (/\p{Cc}|\p{Cs}|^\s|\s$/u.test(pid)) return 'A PID has no control characters, and no spaces at its ends.';
  if (/^[|~:]|~$/.test(pid)) return `A PID cannot start with |, ~ or :, nor end with ~.`;
  return undefined;
}

export function checkPid(pid: unknown): string {
  const problem = problemOfPid(pid);
  if (problem) throw new IllegalArgumentException(problem);
  return pid as string;
}
