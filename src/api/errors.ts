import { sealClass } from './seal';

export type BundleExceptionType =
  | 'UNSPECIFIED'
  | 'UNSUPPORTED_OPERATION'
  | 'INVALID_OPERATION'
  | 'MANIFEST_ERROR'
  | 'RESOLVE_ERROR'
  | 'ACTIVATOR_ERROR'
  | 'SECURITY_ERROR'
  | 'STATECHANGE_ERROR'
  | 'NATIVECODE_ERROR'
  | 'DUPLICATE_BUNDLE_ERROR'
  | 'START_TRANSIENT_ERROR'
  | 'READ_ERROR'
  | 'REJECTED_BY_HOOK';

export interface ErrorDetails {
  /** What the reader can do about it, as a sentence. */
  readonly remedy?: string;
  readonly cause?: unknown;
}

/** The base of every error that Mortise raises on purpose. `message` says what went wrong, and `remedy` what to do. */
export class MortiseError extends Error {
  readonly remedy: string | undefined;

  constructor(message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.remedy = details.remedy;
  }
}

export class BundleException extends MortiseError {
  constructor(
    readonly type: BundleExceptionType,
    message: string,
    details?: ErrorDetails,
  ) {
    super(message, details);
  }
}

export type ServiceExceptionType =
  'UNREGISTERED' | 'FACTORY_ERROR' | 'FACTORY_EXCEPTION' | 'FACTORY_RECURSION' | 'REMOTE';

export class ServiceException extends MortiseError {
  constructor(
    readonly type: ServiceExceptionType,
    message: string,
    details?: ErrorDetails,
  ) {
    super(message, details);
  }
}

export class InvalidSyntaxException extends MortiseError {
  constructor(
    problem: string,
    readonly filter: string,
    /** The offset in `filter` where reading stopped. */
    readonly position: number,
  ) {
    const shown = filter.length > 200 ? `${filter.slice(0, 200)}…` : filter;
    super(`Invalid filter ${shown}: ${problem} at character ${position + 1}.`, {
      remedy: 'Write it like (&(name=value)(size>=2)), with a backslash before a literal (, ), * or \\.',
    });
  }
}

export class IllegalArgumentException extends MortiseError {}
export class IllegalStateException extends MortiseError {}
export class UnsupportedOperationException extends MortiseError {}
export class SecurityException extends MortiseError {}
/** OSGi's ClassNotFoundException: no wire or entry leads to the module. */
export class ModuleNotFoundException extends MortiseError {}

/** Gives an error class its name and seals it. The name is a literal, so that it survives bundling. */
export function nameError(type: { readonly prototype: Error }, name: string): void {
  Object.defineProperty(type.prototype, 'name', {
    get: () => name,
    // A plain property of a frozen prototype would make `this.name = …` throw in a bundle's subclass.
    set(this: Error, value: unknown) {
      Object.defineProperty(this, 'name', { value, writable: true, configurable: true });
    },
  });
  sealClass(type);
}

for (const [name, type] of Object.entries({
  MortiseError,
  BundleException,
  ServiceException,
  InvalidSyntaxException,
  IllegalArgumentException,
  IllegalStateException,
  UnsupportedOperationException,
  SecurityException,
  ModuleNotFoundException,
})) {
  nameError(type, name);
}

/** The message of anything thrown. Bundles may throw values that resist being printed. */
export function messageOf(thrown: unknown): string {
  try {
    return String(thrown instanceof Error ? thrown.message : thrown);
  } catch {
    return 'a value that cannot be printed';
  }
}

export function remedyOf(thrown: unknown): string | undefined {
  return thrown instanceof MortiseError ? thrown.remedy : undefined;
}
