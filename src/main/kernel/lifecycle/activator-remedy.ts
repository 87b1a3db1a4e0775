import { SecurityException } from '../../../api';
import { remedyOf } from '../../../api/errors';
import { type Denial, RESERVED_REMEDY } from '../security/denials';

function remedyFor({ bundle, verdict }: Denial): string {
  if (verdict.by === 'reserved') return RESERVED_REMEDY;
  return verdict.by === 'local'
    ? `No grant can allow it until the permissions.perm of ${bundle.label} lists it.`
    : `The Denials page and the command "denials" offer the grant that ${bundle.label} needs.`;
}

function refusalIn(thrown: unknown): SecurityException | undefined {
  if (thrown instanceof SecurityException) return thrown;
  return thrown instanceof Error ? refusalIn(thrown.cause) : undefined;
}

/** What to do about an activator that threw the inert `cause`, and met these denials while it ran. */
export function activatorRemedy(phase: 'start' | 'stop', cause: unknown, denials: readonly Denial[]): string {
  const refusal = refusalIn(cause);
  const fatal = refusal && denials.findLast(({ permission }) => refusal.message.includes(String(permission)));
  if (fatal) return remedyFor(fatal);
  const own = remedyOf(cause);
  if (own !== undefined) return own;
  const mend = `the bundle's ${phase} function, then update the bundle.`;
  // A lookup that is denied only finds nothing, and the activator trips over that later.
  const last = denials.at(-1);
  return last
    ? `Before that, ${last.bundle.label} was denied ${last.permission}. ${remedyFor(last)} If that is not the cause, mend ${mend}`
    : `Mend ${mend}`;
}
