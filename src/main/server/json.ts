// JSON has no bytes, so they travel as { "$bytes": BASE64 }.
import { messageOf } from '../../api/errors';
import { callError } from '../../contract/transport/failures';

function withBytes(this: Record<string, unknown>, key: string, value: unknown): unknown {
  // A Buffer's toJSON has already changed `value`.
  const original = this[key];
  return original instanceof Uint8Array ? { $bytes: Buffer.from(original).toString('base64') } : value;
}

function reviveBytes(_key: string, value: unknown): unknown {
  const encoded = (value as { $bytes?: unknown } | null)?.$bytes;
  return typeof encoded === 'string' ? new Uint8Array(Buffer.from(encoded, 'base64')) : value;
}

export function toJson(value: unknown): string {
  return JSON.stringify(value ?? null, withBytes);
}

export function fromJson(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(bytes), reviveBytes);
  } catch (error) {
    // The parser's own message quotes the text, which may hold a password.
    const where = / at position \d+/.exec(messageOf(error))?.[0] ?? '';
    throw callError('BAD_REQUEST', `The message is not JSON${where}.`, 'Send one JSON object in UTF-8.');
  }
}
