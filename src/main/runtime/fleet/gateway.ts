// A console's way to a runtime other than the default one.
import { OPEN_NAMES } from '../../../contract/access';
import type { ClientMessage, Dial, HostMessage } from '../../../contract/transport/link';
import type { Identity } from '../../../contract/users';
import { digestOf, refusal } from '../access/admission';
import { type Endpoint, readMessage, Session } from '../supervisor/dispatch';
import type { Caller } from '../thread';
import type { LocalMember, Member } from './member';

const isIdentity = (message: HostMessage): boolean => message.type === 'event' && message.name === 'session.changed';

const isLent = (name: string): boolean => OPEN_NAMES.has(name) || name === 'session.changePassword';

/**
 * A runtime without sign-in makes everyone its admin, and an admin reaches the machine's files. So while the default
 * runtime requires sign-in, such a runtime borrows it, and admits only the default runtime's admins.
 * `onGone` tells when the runtime has left the host.
 */
export function gateway(
  home: Endpoint,
  member: Member,
  transport: Caller['transport'],
  onGone: (listener: () => void) => () => void,
): Dial {
  return (listener) => {
    let caller: Caller = { transport, connection: 'gateway' };
    const homeIdentity = (): Identity => home.doorman.identify(caller);
    const borrows = (): boolean => !member.requiresSignIn && homeIdentity().signInRequired;
    const barred = (): boolean => borrows() && homeIdentity().role !== 'admin';
    const adminOnly = (identity: Identity): Identity =>
      identity.role === 'admin' ? identity : { ...identity, role: undefined };
    const asking = new Set<number>();

    const lender = new Session(home, transport, (message) => {
      if (message.type === 'result' && asking.delete(message.id))
        listener.message({ ...message, output: adminOnly(message.output as Identity) });
      else if (message.type !== 'event') listener.message(message);
      else if (!member.requiresSignIn) listener.message({ ...message, payload: adminOnly(homeIdentity()) });
    });
    const link = member.dial(transport)({
      state: (state) => listener.state(state),
      message(message) {
        if (isIdentity(message) && borrows())
          listener.message({ type: 'event', name: 'session.changed', payload: adminOnly(homeIdentity()) });
        else if (message.type !== 'event' || !barred()) listener.message(message);
      },
    });

    function call(message: ClientMessage & { type: 'call' }): void {
      const { id, name } = message;
      if (borrows() && isLent(name)) {
        if (name === 'session.current') asking.add(id);
        lender.receive(message);
      } else if (barred()) {
        listener.message({ type: 'failure', id, failure: refusal(homeIdentity(), name, 'admin').failure });
      } else link.send(message);
    }

    function send(received: unknown): void {
      const message = readMessage(received);
      if (message.type === 'call') return call(message);
      if (message.type === 'session')
        caller = { ...caller, session: message.token === undefined ? undefined : digestOf(message.token) };
      if (message.type === 'session' || message.name === 'session.changed') lender.receive(message);
      // A session of this host is nothing for another server to see.
      const lent = message.type === 'session' && homeIdentity().user !== undefined;
      link.send(lent ? { type: 'session' } : message);
    }

    const unwatch = onGone(() => {
      close();
      listener.state('refused');
    });
    function close(): void {
      unwatch();
      lender.close();
      link.close();
    }
    return { send, close };
  };
}

/** The same rule for a single call, as HTTP makes it. Gives the endpoint that is to answer. */
export function gatewayFor(home: Endpoint, member: LocalMember, caller: Caller, name: string): Endpoint {
  const identity = home.doorman.identify(caller);
  if (member.requiresSignIn || !identity.signInRequired) return member.supervisor;
  if (isLent(name)) return home;
  if (identity.role !== 'admin') throw refusal(identity, name, 'admin');
  return member.supervisor;
}
