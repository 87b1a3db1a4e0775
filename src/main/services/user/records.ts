// A role as it is held and stored, and the limits of what it may hold.
import { IllegalArgumentException, type RoleType, type RoleValue } from '../../../api';

const MAX_NAME_LENGTH = 256;
const MAX_VALUE_LENGTH = 65_536;

/** The credential that holds the hash of the console's password. Only AllPermission reaches it. */
export const PASSWORD_KEY = 'mortise.password';

export type Shelf = 'properties' | 'credentials';

export interface RoleState extends Readonly<Record<Shelf, ReadonlyMap<string, RoleValue>>> {
  readonly basic: readonly string[];
  readonly required: readonly string[];
}

/** A role that is removed and made again under its name is another record. */
export interface RoleRecord {
  readonly name: string;
  readonly type: RoleType;
  state: RoleState;
}

type StoredEntries = [key: string, value: string | { base64: string }][];

export interface StoredRole extends Record<Shelf, StoredEntries>, Pick<RoleState, 'basic' | 'required'> {
  readonly type: RoleType;
}

export const emptyRole = (name: string, type: RoleType): RoleRecord => ({
  name,
  type,
  state: { properties: new Map(), credentials: new Map(), basic: [], required: [] },
});

export function toStored({ type, state }: RoleRecord): StoredRole {
  const entries = (shelf: Shelf): StoredEntries =>
    [...state[shelf]].map(([key, value]) => [
      key,
      typeof value === 'string' ? value : { base64: Buffer.from(value).toString('base64') },
    ]);
  return { type, ...state, properties: entries('properties'), credentials: entries('credentials') };
}

export function fromStored(name: string, { type, basic, required, ...stored }: StoredRole): RoleRecord {
  const map = (shelf: Shelf): Map<string, RoleValue> =>
    new Map(
      stored[shelf].map(([key, value]) => [
        key,
        typeof value === 'string' ? value : new Uint8Array(Buffer.from(value.base64, 'base64')),
      ]),
    );
  return { name, type, state: { basic, required, properties: map('properties'), credentials: map('credentials') } };
}

export function checkName(name: unknown, what: string): string {
  const fits = typeof name === 'string' && name !== '' && name.length <= MAX_NAME_LENGTH;
  if (fits && name === name.trim() && !/[\p{Cc}\p{Cs}]/u.test(name)) return name;
  throw new IllegalArgumentException(`${what} must be a string of 1 to ${MAX_NAME_LENGTH} characters.`, {
    remedy: 'Use no control characters, and no space at either end.',
  });
}

export const copyValue = (value: RoleValue): RoleValue => (typeof value === 'string' ? value : new Uint8Array(value));

/** A copy, or undefined for any other type. A proxy is no view, so none of its traps runs. */
export function asValue(value: unknown): RoleValue | undefined {
  if (typeof value === 'string') return value;
  return ArrayBuffer.isView(value) && value instanceof Uint8Array ? copyValue(value) : undefined;
}

export function checkValue(given: unknown): RoleValue {
  const value = asValue(given);
  if (value !== undefined && value.length <= MAX_VALUE_LENGTH) return value;
  throw new IllegalArgumentException('The value must be a string or a Uint8Array.', {
    remedy: `Give one of at most ${MAX_VALUE_LENGTH} characters or bytes.`,
  });
}
