import { IllegalArgumentException } from '../errors';
import { Filter, type Properties } from '../filter';
import { matchNode } from '../filter-match';
import { sealClass } from '../seal';
import { Snapshot } from './snapshot';
import { checkTopic } from './topics';

const TOPIC_KEY = 'event.topics';

/** What may be published. An Event is one too. */
export interface EventData {
  readonly topic: string;
  readonly properties?: Properties;
}

/** A topic with properties, whose keys are case-sensitive (Compendium 113.3). It never changes. */
export class Event implements EventData {
  readonly topic: string;
  readonly #properties = new Map<string, unknown>();
  readonly #mutable: boolean;

  /** Copies the properties. Throws IllegalArgumentException. */
  constructor(topic: string, properties: Properties = {}) {
    this.topic = checkTopic(topic);
    if (typeof properties !== 'object' || properties === null || Symbol.iterator in properties) {
      throw new IllegalArgumentException("An event's properties must be a plain object.", {
        remedy: 'Write them like { level: 3 }.',
      });
    }
    const snapshot = new Snapshot();
    for (const [key, value] of Object.entries(properties)) {
      if (value !== undefined && key !== TOPIC_KEY) this.#properties.set(key, snapshot.of(value));
    }
    this.#mutable = snapshot.mutable;
    Object.freeze(this);
  }

  /** Without `event.topics`. */
  get properties(): Properties {
    return Object.freeze(Object.fromEntries([...this.#properties.keys()].map((key) => [key, this.getProperty(key)])));
  }

  getTopic(): string {
    return this.topic;
  }

  /** `event.topics` is the topic. */
  getProperty(name: string): unknown {
    const value = this.#get(name);
    return this.#mutable ? new Snapshot().of(value) : value;
  }

  getPropertyNames(): string[] {
    return [...this.#properties.keys(), TOPIC_KEY];
  }

  containsProperty(name: string): boolean {
    return this.#get(name) !== undefined;
  }

  matches(filter: Filter | string): boolean {
    return matchNode((typeof filter === 'string' ? Filter.parse(filter) : filter).root, (key) => this.#get(key));
  }

  toString(): string {
    return `Event [topic=${this.topic}]`;
  }

  #get(name: string): unknown {
    return name === TOPIC_KEY ? this.topic : this.#properties.get(name);
  }
}
sealClass(Event);
