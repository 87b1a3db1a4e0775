import { LOG_LEVELS, type LogLevel } from '../../../api/log';
import type { Documents, ServiceHost } from '../host';

export const DEFAULT_LEVEL: LogLevel = 'INFO';

/** Without `bundle` it is for all bundles, and without `logger` for all their loggers. */
export interface LevelScope {
  /** A symbolic name, so that it outlasts updates and may precede the bundle. */
  readonly bundle?: string;
  readonly logger?: string;
}
export type LevelSetting = LevelScope & { readonly level: LogLevel };

const keyOf = ({ bundle = '', logger = '' }: LevelScope): string => JSON.stringify([bundle, logger]);

export const isEnabled = (level: LogLevel, effective: LogLevel): boolean =>
  LOG_LEVELS.indexOf(level) <= LOG_LEVELS.indexOf(effective);

/** The levels that operators have set (Compendium 101.4). */
export class LogLevels {
  /** Rises with each change, so that a logger knows when to look again. */
  version = 0;
  readonly #documents: Documents<LevelSetting>;
  readonly #settings: Map<string, LevelSetting>;

  constructor(host: ServiceHost) {
    this.#documents = host.documents('log.levels');
    this.#settings = new Map(this.#documents.entries());
  }

  list(): LevelSetting[] {
    return [...this.#settings.values()];
  }

  /** Without a level, the scope inherits one again. */
  set(scope: LevelScope, level: LogLevel | undefined): void {
    const key = keyOf(scope);
    if (level) {
      this.#documents.set(key, { ...scope, level });
      this.#settings.set(key, { ...scope, level });
    } else {
      this.#documents.delete(key);
      this.#settings.delete(key);
    }
    this.version++;
  }

  /** The bundle's settings come before those for all bundles, and in each the nearest ancestor of the logger. */
  find(bundle: string, logger: string): LogLevel | undefined {
    if (this.#settings.size === 0) return undefined;
    const parts = logger.split('.');
    for (const owner of [bundle, '']) {
      for (let length = parts.length; length >= 0; length--) {
        const found = this.#settings.get(keyOf({ bundle: owner, logger: parts.slice(0, length).join('.') }));
        if (found) return found.level;
      }
    }
    return undefined;
  }
}
