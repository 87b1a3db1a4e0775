import {
  AdminPermission,
  type Bundle,
  type BundleContext,
  IllegalArgumentException,
  type LogEntry,
  type Logger,
  LoggerFactory,
  type LogLevel,
  type LogListener,
  type LogMethod,
  LogReaderService,
} from '../../../api';
import { Mailbox } from '../event/mailbox';
import { sees } from '../event/router';
import type { ServiceHost } from '../host';
import { formatMessage } from './format';
import { DEFAULT_LEVEL, isEnabled, LogLevels } from './levels';
import { labelOf, type Log } from './log';

const MAX_LOGGER_NAME = 200;
const MAX_READ = 1_000;
/** A bundle's log is as private as its files. The default policy does not grant this. */
const READ_ALL = new AdminPermission('*', 'resource');

/** Whether the bundle of `context` may read what another has logged. Call it as the framework. */
export function mayRead(host: ServiceHost, context: BundleContext, bundleId: number): boolean {
  const reader = context.getBundle();
  return (
    reader.getBundleId() === bundleId || (host.holds(reader, READ_ALL) && (bundleId === 0 || sees(context, bundleId)))
  );
}

function createLogger(log: Log, levels: LogLevels, bundle: Bundle, name: string): Logger {
  let known = { version: -1, level: DEFAULT_LEVEL };
  function enabled(level: LogLevel): boolean {
    if (known.version !== levels.version)
      known = { version: levels.version, level: levels.find(labelOf(bundle), name) ?? DEFAULT_LEVEL };
    return isEnabled(level, known.level);
  }
  const at =
    (level: LogLevel): LogMethod =>
    (format, ...args) => {
      if (!enabled(level)) return;
      const { message, stack } = formatMessage(format, args);
      log.addFor(bundle, level, name, message, stack);
    };
  return Object.freeze({
    getName: () => name,
    audit: at('AUDIT'),
    error: at('ERROR'),
    warn: at('WARN'),
    info: at('INFO'),
    debug: at('DEBUG'),
    trace: at('TRACE'),
    isErrorEnabled: () => enabled('ERROR'),
    isWarnEnabled: () => enabled('WARN'),
    isInfoEnabled: () => enabled('INFO'),
    isDebugEnabled: () => enabled('DEBUG'),
    isTraceEnabled: () => enabled('TRACE'),
  });
}

function checkLoggerName(name: unknown): string {
  if (typeof name === 'string' && name !== '' && name.length <= MAX_LOGGER_NAME) return name;
  throw new IllegalArgumentException(`A logger's name is a string of 1 to ${MAX_LOGGER_NAME} characters.`);
}

/** One bundle's view of the log. */
class Reader {
  readonly #stops = new Map<LogListener, () => void>();
  #closed = false;
  readonly service: LogReaderService = Object.freeze({
    getLog: (limit = 100) => this.#read(limit),
    addLogListener: (listener: LogListener) => this.#add(listener),
    removeLogListener: (listener: LogListener) => this.#stops.get(listener)?.(),
  });

  constructor(
    private readonly host: ServiceHost,
    private readonly log: Log,
    private readonly bundle: Bundle,
  ) {}

  close(): void {
    this.#closed = true;
    for (const stop of this.#stops.values()) stop();
  }

  #mayRead(bundleId: number): boolean {
    return this.host.privileged(() => {
      const context = this.bundle.getBundleContext();
      return context !== undefined && mayRead(this.host, context, bundleId);
    });
  }

  #read(limit: number): LogEntry[] {
    if (!Number.isInteger(limit) || limit < 0 || limit > MAX_READ)
      throw new IllegalArgumentException(`The limit is a whole number up to ${MAX_READ}.`);
    const { host, bundle } = this;
    const bundleId = host.allows(READ_ALL) && host.holds(bundle, READ_ALL) ? undefined : bundle.getBundleId();
    const entries = host.privileged(() => this.log.read({ limit, bundleId }));
    const readable = new Set([...new Set(entries.map((entry) => entry.bundleId))].filter((id) => this.#mayRead(id)));
    return entries.filter((entry) => readable.has(entry.bundleId)).reverse();
  }

  #add(listener: LogListener): Disposable {
    if (typeof listener !== 'function') throw new IllegalArgumentException('A listener must be a function.');
    if (!this.#closed && !this.#stops.has(listener)) {
      const mailbox = new Mailbox(this.host, this.log, this.bundle, { logger: 'Log', recipient: 'A log listener' });
      const stop = this.log.observe((entry) => {
        if (this.#mayRead(entry.bundleId)) mailbox.post({ about: 'an entry', deliver: () => listener(entry) });
      });
      this.#stops.set(listener, () => {
        this.#stops.delete(listener);
        stop();
        mailbox.close();
      });
    }
    return Object.freeze({ [Symbol.dispose]: () => this.service.removeLogListener(listener) });
  }
}

/** Registers the Log service (Compendium 101), and gives its levels. */
export function registerLogService(host: ServiceHost, log: Log): LogLevels {
  const levels = new LogLevels(host);
  // Console output is all kept until an operator sets a level that covers it.
  log.admits = ({ bundle, logger, level }) =>
    logger !== 'console' || isEnabled(level, levels.find(bundle, logger) ?? 'TRACE');
  host.context.registerServiceFactory(LoggerFactory, {
    getService: (bundle) =>
      Object.freeze({
        getLogger: (name = labelOf(bundle).slice(0, MAX_LOGGER_NAME)) =>
          createLogger(log, levels, bundle, checkLoggerName(name)),
      }),
  });
  const readers = new Map<Bundle, Reader>();
  host.context.registerServiceFactory(LogReaderService, {
    getService(bundle) {
      const reader = new Reader(host, log, bundle);
      readers.set(bundle, reader);
      return reader.service;
    },
    ungetService(bundle) {
      readers.get(bundle)?.close();
      readers.delete(bundle);
    },
  });
  return levels;
}
