import { IllegalArgumentException, IllegalStateException } from '../errors';
import { sealClass } from '../seal';
import { ID_FORM, isMonitorId, quoted } from './paths';

export const STATUS_TYPES = Object.freeze(['INTEGER', 'FLOAT', 'STRING', 'BOOLEAN'] as const);
export type StatusType = (typeof STATUS_TYPES)[number];

export const COLLECTION_METHODS = Object.freeze(['CC', 'DER', 'GAUGE', 'SI'] as const);
/** A cumulative counter, a discrete event registration, a gauge, or a status inspection. */
export type CollectionMethod = (typeof COLLECTION_METHODS)[number];

export type StatusValue = number | string | boolean;

const FITS: Record<StatusType, (value: unknown) => boolean> = {
  INTEGER: Number.isSafeInteger,
  FLOAT: (value) => typeof value === 'number',
  STRING: (value) => typeof value === 'string',
  BOOLEAN: (value) => typeof value === 'boolean',
};

/** As Java prints a floating-point number: `1.0`, `2.5E7`. */
function javaFloat(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (Object.is(value, -0)) return '-0.0';
  const withPoint = (digits: string): string => (digits.includes('.') ? digits : `${digits}.0`);
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 1e7)) return withPoint(String(value));
  const [digits = '', exponent] = value.toExponential().split('e');
  return `${withPoint(digits)}E${Number(exponent)}`;
}

function refuse(message: string, remedy: string): never {
  throw new IllegalArgumentException(message, { remedy });
}

/** A named value at one moment (Compendium 119.3). JavaScript has one kind of number, so each type has a factory. */
export class StatusVariable {
  /** Each at the index that is its number in OSGi. */
  static readonly TYPES = STATUS_TYPES;
  static readonly COLLECTION_METHODS = COLLECTION_METHODS;

  readonly #id: string;
  readonly #method: CollectionMethod;
  readonly #type: StatusType;
  readonly #value: StatusValue;
  readonly #time = Date.now();

  private constructor(id: string, method: CollectionMethod, type: StatusType, value: StatusValue) {
    if (new.target !== StatusVariable) refuse('StatusVariable cannot be extended.', 'Use one of its factories.');
    if (!isMonitorId(id)) refuse(`${quoted(id)} cannot name a status variable.`, ID_FORM);
    if (!COLLECTION_METHODS.includes(method))
      refuse(`${quoted(method)} is not a collection method.`, `Use one of ${COLLECTION_METHODS.join(', ')}.`);
    if (!STATUS_TYPES.includes(type) || !FITS[type](value))
      refuse(`The value of ${id} does not fit its type.`, 'Use StatusVariable.integer, .float, .string or .boolean.');
    this.#id = id;
    this.#method = method;
    this.#type = type;
    this.#value = value;
    Object.freeze(this);
  }

  static integer(id: string, method: CollectionMethod, value: number): StatusVariable {
    return new StatusVariable(id, method, 'INTEGER', value);
  }

  static float(id: string, method: CollectionMethod, value: number): StatusVariable {
    return new StatusVariable(id, method, 'FLOAT', value);
  }

  static string(id: string, method: CollectionMethod, value: string): StatusVariable {
    return new StatusVariable(id, method, 'STRING', value);
  }

  static boolean(id: string, method: CollectionMethod, value: boolean): StatusVariable {
    return new StatusVariable(id, method, 'BOOLEAN', value);
  }

  /** Unlike `instanceof`, this is not fooled by a proxy or a borrowed prototype. */
  static is(value: unknown): value is StatusVariable {
    return typeof value === 'object' && value !== null && #value in value;
  }

  getID(): string {
    return this.#id;
  }

  getType(): StatusType {
    return this.#type;
  }

  getCollectionMethod(): CollectionMethod {
    return this.#method;
  }

  /** When this object was made. */
  getTimeStamp(): Date {
    return new Date(this.#time);
  }

  /** Whatever its type. */
  getValue(): StatusValue {
    return this.#value;
  }

  getInteger(): number {
    return this.#as('INTEGER') as number;
  }

  getFloat(): number {
    return this.#as('FLOAT') as number;
  }

  getString(): string {
    return this.#as('STRING') as string;
  }

  getBoolean(): boolean {
    return this.#as('BOOLEAN') as boolean;
  }

  /** The value as monitor events carry it. */
  getValueText(): string {
    return this.#type === 'FLOAT' ? javaFloat(this.#value as number) : String(this.#value);
  }

  /** The time stamps do not count. */
  equals(other: unknown): boolean {
    return (
      StatusVariable.is(other) &&
      other.#id === this.#id &&
      other.#method === this.#method &&
      other.#type === this.#type &&
      other.getValueText() === this.getValueText()
    );
  }

  toString(): string {
    const time = this.getTimeStamp().toISOString();
    return `StatusVariable(${this.#id}, ${this.#method}, ${time}, ${this.#type}, ${this.getValueText()})`;
  }

  #as(type: StatusType): StatusValue {
    if (type === this.#type) return this.#value;
    throw new IllegalStateException(`The status variable ${this.#id} is of type ${this.#type}, not ${type}.`, {
      remedy: 'Ask getType first, or use getValue.',
    });
  }
}
sealClass(StatusVariable);
