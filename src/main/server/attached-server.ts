import type { Call, LinkState } from '../../contract/client';
import type { RuntimeStatus } from '../../contract/supervisor';
import { callError } from '../../contract/transport/failures';
import type { Dial, Link, LinkListener } from '../../contract/transport/link';
import { LinkClient } from '../../contract/transport/link-client';
import { type Address, parseConsoleUrl } from '../../contract/transport/websocket';
import type { Identity } from '../../contract/users';
import { readAddress } from './address-file';
import { attach, dialServer } from './attach';
import { type Condition, type RemoteMember, VITAL_TOPICS } from '../runtime/fleet/member';
import type { Target } from '../runtime/fleet/roster';

const FOLLOW_MS = 1000;

/** Checks that a server answers at the URL. No failure repeats the URL, as it holds the token. */
export async function findServer(url: string, own: Address): Promise<Target> {
  const address = parseConsoleUrl(url);
  if (!address)
    throw callError('BAD_REQUEST', 'That is not the URL of a runtime.', 'Give all that "mortise serve" printed.');
  if (!['127.0.0.1', 'localhost', '[::1]'].includes(new URL(address.origin).hostname)) {
    const remedy = 'Open an SSH tunnel to it, and put the port of the tunnel and 127.0.0.1 in the URL.';
    throw callError('BAD_REQUEST', 'A "mortise serve" answers on its own machine only.', remedy);
  }
  if (address.token === own.token)
    throw callError('BAD_REQUEST', "That is this host's own URL.", 'Give that of another "mortise serve".');
  const client = await attach(address);
  if (!client) {
    const message = `No runtime at ${address.origin} takes that token.`;
    throw callError('UNREACHABLE', message, 'Check that it runs, and use the URL that it printed last.');
  }
  const status = await client.call('runtime.status', {}).catch(() => undefined);
  client.close();
  // Behind a tunnel, the same path may be another runtime's.
  return {
    address,
    storage: status && readAddress(status.storage)?.token === address.token ? status.storage : undefined,
  };
}

/** A `mortise serve` elsewhere. Its token stays in this process, which carries each console's messages. */
export class AttachedServer implements RemoteMember {
  readonly #client: LinkClient;
  readonly #redials = new Set<() => void>();
  readonly #follower: NodeJS.Timeout;
  readonly call: Call;
  #requiresSignIn = false;
  #link: LinkState = 'connecting';
  #identity: Identity | undefined;
  #status: RuntimeStatus | undefined;

  constructor(
    private target: Target,
    private readonly changed: () => void,
  ) {
    const client = new LinkClient(this.dial());
    this.#client = client;
    this.call = client.call;
    for (const name of VITAL_TOPICS) client.on(name, () => changed());
    client.on('runtime.changed', (status) => (this.#status = status));
    client.on('session.changed', () => void this.#ask());
    client.onLink((state) => {
      this.#link = state;
      this.#identity = this.#status = undefined;
      if (state === 'open') void this.#ask();
      else if (state !== 'connecting') changed();
    });
    this.#follower = setInterval(() => this.#follow(), FOLLOW_MS).unref();
  }

  get condition(): Condition {
    const known = { place: this.target.address.origin, safe: false };
    if (this.#link !== 'open') return { ...known, state: this.#link };
    if (this.#identity && !this.#identity.role) return { ...known, state: 'locked' };
    if (!this.#status) return { ...known, state: 'connecting' };
    const { state, safe = false, startedAt, failure } = this.#status;
    return { ...known, state, safe, startedAt, failure };
  }

  get requiresSignIn(): boolean {
    return this.#requiresSignIn;
  }

  /** A link outlasts a change of address, which it takes for a loss and a return. */
  dial(): Dial {
    return (listener) => {
      let link = this.#connect(listener);
      const redial = (): void => {
        link.close();
        listener.state('lost');
        link = this.#connect(listener);
      };
      this.#redials.add(redial);
      return {
        send: (message) => link.send(message),
        close: () => {
          this.#redials.delete(redial);
          link.close();
        },
      };
    };
  }

  moveTo(target: Target): void {
    this.target = target;
    for (const redial of [...this.#redials]) redial();
  }

  async close(): Promise<void> {
    clearInterval(this.#follower);
    this.#client.close();
  }

  /** The link counts as open once the server has said whether it requires sign-in, which the gateway goes by. */
  #connect(listener: LinkListener): Link {
    let open = false;
    const link = dialServer(this.target.address)({
      state(state) {
        open = false;
        if (state === 'open') link.send({ type: 'call', id: 0, name: 'session.current' });
        else listener.state(state);
      },
      message: (message) => {
        if (message.type === 'event' && message.name === 'session.changed') this.#learn(message.payload);
        if (open) return listener.message(message);
        if (message.type !== 'result') return;
        this.#learn(message.output);
        open = true;
        listener.state('open');
      },
    });
    return {
      send(message) {
        if (!open) throw callError('LINK_LOST', 'The connection to the runtime is lost.', 'Try again once it is back.');
        link.send(message);
      },
      close: () => link.close(),
    };
  }

  #learn(identity: unknown): void {
    this.#requiresSignIn = (identity as Identity | undefined)?.signInRequired === true;
  }

  async #ask(): Promise<void> {
    try {
      this.#identity = await this.call('session.current', {});
      this.#status = this.#identity.role && (await this.call('runtime.status', {}));
    } catch {
      // The link has dropped again, and its return repeats this.
    }
    this.changed();
  }

  /** A server has a new token at each start. */
  #follow(): void {
    const { address, storage } = this.target;
    const found: Address | undefined = this.#link === 'open' || !storage ? undefined : readAddress(storage);
    if (found && found.token !== address.token) this.moveTo({ address: found, storage });
  }
}
