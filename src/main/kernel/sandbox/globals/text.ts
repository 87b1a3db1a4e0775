import * as host from 'node:util';
import { Backing } from './boundary';

const encoders = new Backing<host.TextEncoder>();
const decoders = new Backing<host.TextDecoder>();

export class TextEncoder {
  constructor() {
    encoders.attach(this, () => new host.TextEncoder());
  }

  /** Copied, so that the array's buffer holds nothing else. */
  encode(text: unknown = ''): Uint8Array {
    return new Uint8Array(encoders.of(this).encode(`${text}`));
  }
}
encoders.forward(TextEncoder, 'TextEncoder', { methods: 'encodeInto', getters: 'encoding' });

// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- its members are forwarded below
export class TextDecoder {
  constructor(encoding: unknown = 'utf-8', options?: { fatal?: boolean; ignoreBOM?: boolean }) {
    const settings = { fatal: Boolean(options?.fatal), ignoreBOM: Boolean(options?.ignoreBOM) };
    decoders.attach(this, () => new host.TextDecoder(`${encoding}`, settings));
  }
}
decoders.forward(TextDecoder, 'TextDecoder', { methods: 'decode', getters: 'encoding fatal ignoreBOM' });
