// How the commands that stay open, `shell` and `dev`, hold a runtime.
import type { Command } from 'commander';
import type { Call, LinkState } from '../../contract/client';
import { callError, failureOf } from '../../contract/transport/failures';
import { LinkClient } from '../../contract/transport/link-client';
import { type Address, consoleUrl } from '../../contract/transport/websocket';
import { dialEndpoint } from '../runtime/supervisor/dispatch';
import { readAddress } from '../server/address-file';
import { attach } from '../server/attach';
import { openHost } from '../server/host';
import { type DesktopFlags, supervisorOptions, withDesktopFlags } from '../server/options';
import { type Reached, reachRuntime } from './reach-runtime';
import { type Account, accountOf, userOption } from './sign-in';

export type ConnectionFlags = DesktopFlags & { readonly user?: string };

export const withConnectionFlags = (command: Command): Command => withDesktopFlags(command).addOption(userOption());

const REJOIN_MS = 500;

interface Held extends Reached {
  readonly address?: Address;
  /** The runtime runs in this process. */
  readonly served?: boolean;
}

async function joinAt(address: Address | undefined): Promise<Held | undefined> {
  const client = address && (await attach(address));
  return client && { client, address, release: async () => client.close() };
}

/** With a server, so that a console and other commands can reach the runtime too. */
async function serve(flags: ConnectionFlags): Promise<Held> {
  const { supervisor, address, close } = await openHost(supervisorOptions(flags), 0);
  try {
    await supervisor.start();
  } catch (error) {
    await close();
    if (failureOf(error).code === 'STORAGE_LOCKED') return reachRuntime(supervisorOptions(flags));
    throw error;
  }
  return { client: new LinkClient(dialEndpoint(supervisor, 'local')), address, served: true, release: close };
}

async function hold(flags: ConnectionFlags): Promise<Held> {
  const joined = await joinAt(flags.connect ?? readAddress(flags.storage));
  if (joined || !flags.connect) return joined ?? serve(flags);
  const remedy = 'Check that it runs, and give the URL that "mortise serve" printed last.';
  throw callError('LINK_LOST', `No runtime at ${flags.connect.origin} takes that token.`, remedy);
}

/** The runtime at `--connect`, or the one that runs on the storage, or else one that is served here. */
export class Connection {
  readonly #users: ((client: LinkClient) => void)[] = [];
  #held: Held;
  #state: LinkState = 'open';
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  private constructor(
    private readonly flags: ConnectionFlags,
    private readonly account: Account | undefined,
    held: Held,
  ) {
    this.#held = held;
    this.use((client) => client.onLink((state) => client === this.#held.client && this.#enter(state)));
  }

  static async open(flags: ConnectionFlags): Promise<Connection> {
    const connection = new Connection(flags, await accountOf(flags.user), await hold(flags));
    try {
      await connection.call('runtime.status', {});
      if (flags.demo && !connection.#held.served) await connection.call('examples.load', {});
    } catch (error) {
      await connection.close();
      throw error;
    }
    return connection;
  }

  get description(): string {
    const { served, address } = this.#held;
    if (served && address) return `Serving the runtime in ${this.flags.storage}. Its console:\n${consoleUrl(address)}`;
    return `Using the runtime ${address ? `at ${address.origin}` : `in ${this.flags.storage}`}.`;
  }

  /** Signs in where it must: at first, and after the runtime has forgotten the session. */
  readonly call: Call = async (name, input) => {
    const { client } = this.#held;
    await this.account?.signIn(client);
    return client.call(name, input);
  };

  /** Calls `user` with the client, and with each that replaces it. */
  use(user: (client: LinkClient) => void): void {
    this.#users.push(user);
    user(this.#held.client);
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    await this.account?.signOut(this.#held.client);
    await this.#held.release();
  }

  #enter(state: LinkState): void {
    this.#state = state;
    clearTimeout(this.#timer);
    if (state !== 'open' && !this.flags.connect && !this.#closed)
      this.#timer = setTimeout(() => void this.#rejoin(), REJOIN_MS);
  }

  /** A server that starts again has a new port and token, which it leaves in the storage. */
  async #rejoin(): Promise<void> {
    const old = this.#held;
    const address = readAddress(this.flags.storage);
    const next = address?.token === old.address?.token ? undefined : await joinAt(address);
    if (!next) return this.#enter(this.#state);
    if (this.#closed) return next.release();
    await old.release();
    this.#held = next;
    for (const user of this.#users) user(next.client);
  }
}
