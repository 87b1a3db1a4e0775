/** Most severe first. */
export const LOG_LEVELS = Object.freeze(['AUDIT', 'ERROR', 'WARN', 'INFO', 'DEBUG', 'TRACE'] as const);
export type LogLevel = (typeof LOG_LEVELS)[number];

export interface LogEntry {
  /** Rises by entry, also across restarts. */
  readonly sequence: number;
  readonly time: number;
  readonly level: LogLevel;
  readonly bundleId: number;
  /** The bundle's name at the time: it may be gone by now. */
  readonly bundle: string;
  /** `console` for a bundle's own output, and `Events.…` for what the framework notes. */
  readonly logger: string;
  readonly message: string;
  readonly stack?: string;
}
