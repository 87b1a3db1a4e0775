import type { LinkRow } from '../../../contract/endpoints';
import type { Clock } from '../../services/host';
import type { Peers } from '../../services/remote/peers';
import type { Channel } from '../../services/remote/protocol';
import type { Session } from '../../services/remote/session';
import { dial } from './dial';

const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 10_000;

export interface LinkParts {
  readonly peers: Peers;
  readonly clock: Clock;
  log(level: 'INFO' | 'WARN', message: string): void;
}

/** One named link, over all of its connections. */
export class Link {
  #session: Session | undefined;
  #since: number | undefined;
  #reason: string | undefined;
  #dropped: LinkRow['dropped'];
  #closed = false;
  #cancel: (() => void) | undefined;
  #retryMs = FIRST_RETRY_MS;
  #tried: (() => void) | undefined;

  constructor(
    private readonly parts: LinkParts,
    readonly name: string,
    readonly kind: LinkRow['kind'],
    readonly address?: string,
  ) {}

  get isInUse(): boolean {
    return this.#session !== undefined;
  }

  get row(): LinkRow {
    const row = { name: this.name, kind: this.kind, address: this.address, since: this.#since, dropped: this.#dropped };
    if (!this.#session?.peer) return { ...row, state: this.#reason ? 'down' : 'waiting', reason: this.#reason };
    const preferred = this.parts.peers.preferredTo(this.#session);
    if (!preferred) return { ...row, state: 'connected' };
    return { ...row, state: 'standby', reason: `The link ${preferred.link} reaches the same runtime.` };
  }

  attach(channel: Channel, ended?: () => void): void {
    this.#session?.close('A new connection has replaced it.');
    this.#session = this.parts.peers.connect(this.name, channel, {
      connected: () => {
        [this.#since, this.#reason] = [this.parts.clock.now(), undefined];
        this.parts.log('INFO', `The link ${this.name} is connected.`);
        this.#tried?.();
      },
      ended: (reason) => {
        this.#down(reason);
        ended?.();
      },
    });
  }

  /** Connects, and does so again whenever it is down. Settles after the first try. */
  keepDialing(address: string, credential: string): Promise<void> {
    const retry = (): void => {
      if (this.#closed) return;
      this.#cancel = this.parts.clock.after(this.#retryMs, attempt);
      this.#retryMs = Math.min(2 * this.#retryMs, LAST_RETRY_MS);
    };
    const attempt = (): void => {
      this.#cancel = dial(address, credential, {
        opened: (channel) => this.attach(channel, retry),
        failed: (reason) => {
          this.#down(reason);
          retry();
        },
      });
    };
    attempt();
    return new Promise((done) => (this.#tried = done));
  }

  /** `told` is what the peer hears. */
  close(told: string): void {
    this.#closed = true;
    this.#cancel?.();
    this.#session?.close('It was closed on this side.', told);
    this.#tried?.();
  }

  #down(reason: string): void {
    const time = this.parts.clock.now();
    if (this.#since !== undefined) {
      this.#dropped = { time, reason };
      // A peer that connects and drops at once is not hurried.
      if (time - this.#since >= LAST_RETRY_MS) this.#retryMs = FIRST_RETRY_MS;
    }
    if (reason !== this.#reason && !this.#closed) this.parts.log('WARN', `The link ${this.name} is down. ${reason}`);
    [this.#session, this.#since, this.#reason] = [undefined, undefined, reason];
    this.#tried?.();
  }
}
