import type { LogEntry } from '../log';
import { serviceKey } from '../service';

export type { LogEntry, LogLevel } from '../log';

/** Each `{}` in `format` takes the next argument. An Error at the end gives the entry its stack. */
export type LogMethod = (format: string, ...args: unknown[]) => void;

/** Writes to the log under a name, at the levels that are enabled for it (Compendium 101.2). */
export interface Logger {
  getName(): string;
  /** Written at any level. */
  readonly audit: LogMethod;
  readonly error: LogMethod;
  readonly warn: LogMethod;
  readonly info: LogMethod;
  readonly debug: LogMethod;
  readonly trace: LogMethod;
  isErrorEnabled(): boolean;
  isWarnEnabled(): boolean;
  isInfoEnabled(): boolean;
  isDebugEnabled(): boolean;
  isTraceEnabled(): boolean;
}

export interface LoggerFactory {
  /** Dots make a hierarchy, along which levels are inherited. By default, the bundle's symbolic name. */
  getLogger(name?: string): Logger;
}
export const LoggerFactory = serviceKey<LoggerFactory>('org.osgi.service.log.LoggerFactory');

export type LogListener = (entry: LogEntry) => unknown;

/** Gives a bundle its own entries and, with `AdminPermission('*', 'resource')`, those of the bundles it can see. */
export interface LogReaderService {
  /** Newest first: 100 by default, and at most 1,000. */
  getLog(limit?: number): LogEntry[];
  /** Called later, in order, until the service is released. */
  addLogListener(listener: LogListener): Disposable;
  removeLogListener(listener: LogListener): void;
}
export const LogReaderService = serviceKey<LogReaderService>('org.osgi.service.log.LogReaderService');
