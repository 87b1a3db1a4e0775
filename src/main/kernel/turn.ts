/** One entry into a bundle, with the entries that led to it. It tells a supervisor whose code does not return. */
export interface Turn {
  readonly bundleId: number;
  readonly serial: number;
  readonly depth: number;
  readonly outer: Turn | undefined;
}

export const MAX_TURN_DEPTH = 16;
