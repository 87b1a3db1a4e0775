import type { Properties, Wire } from '../../../api';
import { sealClass } from '../../../api/seal';
import type { Channel } from './channel';
import { copyOf } from './values';

/** A wire as bundles hold it. */
export class WireFacade implements Wire {
  readonly #channel: Channel;

  constructor(channel: Channel) {
    this.#channel = channel;
    Object.freeze(this);
  }

  isValid(): boolean {
    return this.#channel.valid;
  }

  isConnected(): boolean {
    return this.#channel.connection !== undefined;
  }

  getFlavors(): readonly string[] | undefined {
    return this.#channel.connection?.consumer.declared.flavors;
  }

  update(value: unknown): void {
    this.#channel.update(value);
  }

  async poll(): Promise<unknown> {
    const polled = await this.#channel.poll();
    return 'value' in polled ? copyOf(polled.value) : undefined;
  }

  getLastValue(): unknown {
    return copyOf(this.#channel.lastValue);
  }

  getProperties(): Properties {
    return this.#channel.properties.all;
  }

  getProperty(key: string): unknown {
    return this.#channel.properties.getProperty(key);
  }

  getScope(): readonly string[] | undefined {
    return this.#channel.connection?.scope;
  }

  hasScope(name: string): boolean {
    return this.#channel.hasScope(name);
  }

  toString(): string {
    const { pid, producer, consumer } = this.#channel.properties.definition;
    return `${pid} (${producer} → ${consumer})`;
  }
}
sealClass(WireFacade);
