import type { Procedure } from '../../../contract/declare';
import { failureOf } from '../../../contract/transport/failures';
import type { Identity } from '../../../contract/users';
import type { Endpoint } from '../supervisor/dispatch';
import type { Caller } from '../thread';
import { type AccessTable, admits, identify, type Note, NOTE_CALL, refusal, TABLE_EVENT } from './admission';
import { Summaries } from './summaries';

/** So many notes of each kind wait for a runtime that is busy or down. */
const MAX_WAITING_NOTES = 1_000;
const SUPERVISOR: Caller = { transport: 'local', connection: 'supervisor' };
const CLOSED: AccessTable = { signInRequired: true, sessions: new Map() };

/**
 * Guards what does not pass through the runtime's thread: topics, and the supervisor's own procedures. It goes by
 * the runtime's last table, which holds while that is down, so that an operator can restart it and nobody else can.
 */
export class Doorman {
  readonly #summaries = new Summaries();
  readonly #waiting: Note[] = [];
  #table: AccessTable | undefined;
  #delivering = false;

  constructor(private readonly endpoint: Pick<Endpoint, 'call' | 'subscribe'>) {
    endpoint.subscribe((name, payload) => {
      if (name !== TABLE_EVENT) return;
      this.#table = payload as AccessTable;
      void this.#deliver();
    });
  }

  identify(caller: Caller): Identity {
    // Until the storage has been opened, the window of the process that opens it must be able to show why it is not.
    if (!this.#table && caller.transport === 'desktop') return { signInRequired: false, role: 'admin' };
    return identify(this.#table ?? CLOSED, caller, Date.now());
  }

  async call(name: string, procedure: Procedure, input: unknown, caller: Caller): Promise<unknown> {
    const identity = this.identify(caller);
    const time = Date.now();
    const note = (outcome: Note['outcome'], error?: unknown): void => {
      const { summary, scrub } = this.#summaries.of(name, procedure, input);
      const reason = outcome === 'done' ? undefined : scrub(failureOf(error).message);
      this.#note({ time, user: identity.user, transport: caller.transport, action: name, summary, outcome, reason });
    };
    if (!admits(identity, name, procedure.role)) {
      const error = refusal(identity, name, procedure.role);
      note('refused', error);
      throw error;
    }
    const answer = this.endpoint.call(name, input, caller);
    if (procedure.kind === 'command') {
      await answer.then(
        () => note('done'),
        (error: unknown) => note('failed', error),
      );
    }
    return answer;
  }

  #note(note: Note): void {
    const limit = note.outcome === 'refused' ? MAX_WAITING_NOTES : 2 * MAX_WAITING_NOTES;
    if (this.#waiting.length < limit) this.#waiting.push(note);
    void this.#deliver();
  }

  async #deliver(): Promise<void> {
    if (this.#delivering || !this.#table) return;
    this.#delivering = true;
    try {
      while (this.#waiting.length > 0) {
        const notes = [...this.#waiting];
        await this.endpoint.call(NOTE_CALL, notes, SUPERVISOR);
        this.#waiting.splice(0, notes.length);
      }
    } catch {
      // The runtime is down. Its next boot sends a table, and then gets them.
    }
    this.#delivering = false;
  }
}
