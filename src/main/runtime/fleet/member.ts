import type { Call } from '../../../contract/client';
import type { FleetRow } from '../../../contract/fleet';
import { callError } from '../../../contract/transport/failures';
import type { Dial } from '../../../contract/transport/link';
import { LinkClient } from '../../../contract/transport/link-client';
import { dialEndpoint } from '../supervisor/dispatch';
import type { Supervisor } from '../supervisor/supervisor';
import type { Caller } from '../thread';
import type { Target } from './roster';

export type Condition = Pick<FleetRow, 'state' | 'safe' | 'place' | 'startedAt' | 'failure'>;

/** One runtime of a host. */
export interface Member {
  readonly condition: Condition;
  /** Whether it is known to ask its users who they are. */
  readonly requiresSignIn: boolean;
  /** For the host's own questions. */
  readonly call: Call;
  /** For a console. */
  dial(transport: Caller['transport']): Dial;
  close(): Promise<void>;
}

export interface RemoteMember extends Member {
  moveTo(target: Target): void;
}

/** The topics after which a runtime's row or health may differ. */
export const VITAL_TOPICS = ['runtime.changed', 'bundles.changed', 'alerts.changed', 'policy.changed'] as const;

export class LocalMember implements Member {
  readonly #client: LinkClient;
  readonly call: Call;

  constructor(
    readonly supervisor: Supervisor,
    changed: () => void,
  ) {
    this.#client = new LinkClient(dialEndpoint(supervisor, 'local'));
    this.call = this.#client.call;
    supervisor.subscribe((name) => VITAL_TOPICS.some((vital) => vital === name) && changed());
  }

  get condition(): Condition {
    const { state, safe = false, storage, startedAt, failure } = this.supervisor.status;
    return { state, safe, place: storage, startedAt, failure };
  }

  get requiresSignIn(): boolean {
    return this.supervisor.doorman.identify({ transport: 'websocket', connection: 'fleet' }).signInRequired;
  }

  dial(transport: Caller['transport']): Dial {
    return dialEndpoint(this.supervisor, transport);
  }

  close(): Promise<void> {
    this.#client.close();
    return this.supervisor.stop();
  }
}

/** An attached runtime, where there is no host to keep a connection to it. */
export function unasked({ address }: Target): Member {
  const refuse = (): never => {
    throw needsHost();
  };
  const condition = { state: 'lost', safe: false, place: address.origin } as const;
  return { condition, requiresSignIn: false, call: refuse, dial: refuse, close: () => Promise.resolve() };
}

export const needsHost = (): Error =>
  callError(
    'INVALID_OPERATION',
    'This needs a host that keeps running.',
    'Start "mortise serve" or the desktop on this storage, then run the line again.',
  );
