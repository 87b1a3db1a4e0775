import type { Input, Output, Payload, ProcedureName, TopicName } from '.';
import type { Failure } from './declare';

/** How a failed call rejects, on every transport. */
export class CallError extends Error {
  override readonly name = 'CallError';

  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

/** `lost` is retried. `refused` is final: the token is wrong. */
export type LinkState = 'connecting' | 'open' | 'lost' | 'refused';

export type Call = <N extends ProcedureName>(name: N, input: Input<N>) => Promise<Output<N>>;

/** The contract, as a console or the CLI holds it. Answers and events arrive in the order in which they were sent. */
export interface Client {
  readonly call: Call;
  /** Returns the function that ends the subscription. */
  on<T extends TopicName>(name: T, listener: (payload: Payload<T>) => void): () => void;
  /** Calls the listener at once, and on each change. */
  onLink(listener: (state: LinkState) => void): () => void;
}
