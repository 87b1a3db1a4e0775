import { type CollectionMethod, type StatusType, type StatusValue, StatusVariable } from '../../../api';
import { messageOf } from '../../../api/errors';
import type { Clock } from '../host';
import type { Publisher } from './publisher';
import type { Publishers } from './publishers';

export const SAMPLE_MS = 1_000;
/** A counter's rise per second is a series of its own, under its path with this ending. */
const RATE = ':rate';
const MAX_TEXT = 256;

export interface Variable {
  readonly id: number;
  readonly path: string;
  readonly name: string;
  readonly publisher: Publisher;
  description?: string;
  unit?: string;
  notifies: boolean;
  silenced: boolean;
  /** Unknown until it has answered once. */
  type?: StatusType;
  method?: CollectionMethod;
  value?: StatusValue;
  rate?: number;
  error?: string;
  /** What a counter has gained since a time, across resets. */
  rise?: { since: number; by: number };
  waiting: boolean;
}

export interface SampleListener {
  /** With no value, a gap begins. */
  sampled(series: string, time: number, value: StatusValue | undefined): void;
  /** It came, went, or changed in more than its value. */
  described(variable: Variable): void;
}

/** Reads every published variable. One that fails or keeps it waiting holds up no other. */
export class Sampler {
  readonly variables = new Map<string, Variable>();
  /** By PID: why a Monitorable cannot even list its variables. */
  readonly #faults = new Map<string, string>();
  #nextId = 1;

  constructor(
    private readonly clock: Clock,
    private readonly publishers: Publishers,
    private readonly listener: SampleListener,
  ) {}

  /** The newest value of a series, or why it has none. */
  current(series: string): { value?: StatusValue; error?: string } {
    const isRate = series.endsWith(RATE);
    const variable = this.variables.get(isRate ? series.slice(0, -RATE.length) : series);
    if (!variable) return { error: this.#faults.get(series.slice(0, series.indexOf('/'))) };
    return { value: isRate ? variable.rate : variable.value, error: variable.error };
  }

  sampleAll(): void {
    this.#list();
    for (const variable of this.variables.values()) this.#sample(variable);
  }

  /** Catches up with what has come and gone since the last round. */
  discover(): void {
    for (const variable of this.#list()) this.#sample(variable);
  }

  /** Takes a change that was reported between two rounds, so that a brief one is not missed. */
  updated(publisher: Publisher, status: StatusVariable): void {
    const variable = this.variables.get(`${publisher.pid}/${status.getID()}`);
    if (variable?.publisher === publisher) this.#accept(variable, status);
  }

  /** Gives the new ones. */
  #list(): Variable[] {
    const listed = new Set<Variable>();
    const added: Variable[] = [];
    this.#faults.clear();
    for (const publisher of this.publishers.byPid.values()) {
      for (const name of this.#namesOf(publisher)) {
        let variable = this.variables.get(`${publisher.pid}/${name}`);
        if (variable?.publisher !== publisher) {
          if (variable) this.#remove(variable);
          added.push((variable = this.#add(publisher, name)));
        }
        listed.add(variable);
        if (variable.silenced === publisher.silenced.has(name)) continue;
        variable.silenced = !variable.silenced;
        this.listener.described(variable);
      }
    }
    for (const variable of this.variables.values())
      if (!listed.has(variable) && !this.#faults.has(variable.publisher.pid)) this.#remove(variable);
    return added;
  }

  #namesOf(publisher: Publisher): string[] {
    try {
      return publisher.names();
    } catch (error) {
      this.#faults.set(publisher.pid, messageOf(error));
      return [];
    }
  }

  #add(publisher: Publisher, name: string): Variable {
    const path = `${publisher.pid}/${name}`;
    const variable = { id: this.#nextId++, path, name, publisher, notifies: false, silenced: false, waiting: false };
    this.variables.set(path, variable);
    this.listener.described(variable);
    return variable;
  }

  #remove(variable: Variable): void {
    this.#interrupt(variable);
    this.variables.delete(variable.path);
    this.listener.described(variable);
  }

  #sample(variable: Variable): void {
    const fault = this.#faults.get(variable.publisher.pid);
    if (fault !== undefined) return this.#fail(variable, fault);
    if (variable.waiting) return;
    try {
      const answer = variable.publisher.read(variable.name);
      if (StatusVariable.is(answer)) this.#accept(variable, answer);
      else void this.#await(variable, answer);
    } catch (error) {
      this.#fail(variable, messageOf(error));
    }
  }

  async #await(variable: Variable, answer: Promise<StatusVariable>): Promise<void> {
    const isCurrent = (): boolean => this.variables.get(variable.path) === variable;
    variable.waiting = true;
    try {
      const status = await answer;
      if (isCurrent()) this.#accept(variable, status);
    } catch (error) {
      if (isCurrent()) this.#fail(variable, messageOf(error));
    }
    variable.waiting = false;
  }

  #accept(variable: Variable, status: StatusVariable): void {
    const [type, method, raw] = [status.getType(), status.getCollectionMethod(), status.getValue()];
    if (type !== variable.type || method !== variable.method || variable.error !== undefined) {
      this.#interrupt(variable);
      Object.assign(variable, { type, method, error: undefined });
      this.#describe(variable);
    }
    if (typeof raw === 'number' && !Number.isFinite(raw)) return this.#interrupt(variable);
    const time = this.clock.now();
    if (method === 'CC' && typeof raw === 'number') this.#count(variable, raw, time);
    variable.value = typeof raw === 'string' ? raw.slice(0, MAX_TEXT) : raw;
    this.listener.sampled(variable.path, time, variable.value);
  }

  #describe(variable: Variable): void {
    const { publisher, name } = variable;
    try {
      variable.notifies = publisher.notifies(name);
      variable.unit = publisher.unit(name);
      variable.description = publisher.description(name);
    } catch {
      // The publisher has reported it, and the value is of use without these.
    }
    this.listener.described(variable);
  }

  /** A counter that falls has been reset, and has counted its present value since. */
  #count(variable: Variable, value: number, time: number): void {
    const { rise, value: before } = variable;
    if (!rise || typeof before !== 'number' || time < rise.since) return void (variable.rise = { since: time, by: 0 });
    rise.by += value >= before ? value - before : Math.max(0, value);
    if (time - rise.since < SAMPLE_MS / 2) return;
    variable.rate = (rise.by * 1000) / (time - rise.since);
    variable.rise = { since: time, by: 0 };
    this.listener.sampled(variable.path + RATE, time, variable.rate);
  }

  #fail(variable: Variable, error: string): void {
    this.#interrupt(variable);
    if (error === variable.error) return;
    variable.error = error;
    this.listener.described(variable);
  }

  #interrupt(variable: Variable): void {
    const time = this.clock.now();
    if (variable.value !== undefined) this.listener.sampled(variable.path, time, undefined);
    if (variable.rate !== undefined) this.listener.sampled(variable.path + RATE, time, undefined);
    variable.value = variable.rate = variable.rise = undefined;
  }
}
