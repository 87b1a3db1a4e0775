// Seeded work for a runtime, with a model of what each step leaves in its storage.
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundle, dp, items } from '../main/deployment/packages';
import type { Served } from '../support/cli';
import { bundleJar } from '../support/framework';

/** Facts such as `bundle a` → `1.0.7`. */
export type State = Record<string, string>;

export interface Step {
  kind: string;
  line: string;
  /** What changes, all at once. Undefined removes a fact. */
  changes: Partial<State>;
}

export const apply = (state: State, { changes }: Step) =>
  Object.fromEntries(Object.entries({ ...state, ...changes }).filter(([, value]) => value !== undefined)) as State;

const noise = (seed: string, length: number) => createHash('shake256', { outputLength: length }).update(seed).digest();

/** Whole numbers below a limit. */
export function randomFrom(seed: string): (limit: number) => number {
  let drawn = 0;
  return (limit) => noise(`${seed} ${drawn++}`, 4).readUInt32LE() % limit;
}

/** It announces its version, which shows that the content is the one that the manifest belongs to. */
const codeOf = (version: string) =>
  `export function start(context) { context.registerService('test.Alive', {}, { runs: '${version}' }); }`;

export class Workload {
  #serial = 0;

  constructor(
    private readonly folder: string,
    private readonly random: (limit: number) => number,
  ) {}

  next(state: State): Step {
    const version = `1.0.${++this.#serial}`;
    const kinds = [this.#bundle, this.#bundle, this.#policy, this.#wire, this.#deployment, this.#deployment];
    return kinds[this.random(kinds.length)]!.call(this, state, version);
  }

  #write(name: string, data: Uint8Array | string): string {
    writeFileSync(join(this.folder, name), data);
    return JSON.stringify(join(this.folder, name));
  }

  #bundle(state: State, version: string): Step {
    const name = `loose${this.random(4)}`;
    const [key, started] = [`bundle ${name}`, `running ${name}`];
    const files = { 'activator.js': codeOf(version), ballast: noise(version, this.random(200_000)) };
    const file = this.#write(
      `${name}.jar`,
      bundleJar(`${name}@${version}`, { 'Bundle-Activator': 'activator.js' }, files),
    );
    if (!state[key]) return { kind: 'install', line: `install ${file}`, changes: { [key]: version } };
    const choice = this.random(4);
    if (choice === 0)
      return { kind: 'uninstall', line: `uninstall ${name}`, changes: { [key]: undefined, [started]: undefined } };
    if (choice === 1 && !state[started])
      return { kind: 'start', line: `start ${name}`, changes: { [started]: state[key] } };
    const changes = { [key]: version, [started]: state[started] && version };
    return { kind: 'update', line: `update --refresh ${name} ${file}`, changes };
  }

  /** Each version holds other bundles, and a wire. */
  #deployment(state: State, version: string): Step {
    const parts = ['part0', 'part1', 'part2'];
    const chosen = parts.filter((_, index) => index === 0 || this.random(2) === 0);
    const changesTo = (kept: string[], to?: string) => ({
      'package app': to,
      'wire deployed': to && `v${to}`,
      ...Object.fromEntries(
        parts.flatMap((name) =>
          ['bundle', 'running'].map((fact) => [`${fact} ${name}`, kept.includes(name) ? to : undefined]),
        ),
      ),
    });
    if (state['package app'] && this.random(4) === 0)
      return { kind: 'deployment', line: 'dp uninstall app', changes: changesTo([]) };
    const wire = { producer: 'from', consumer: 'to', properties: { mark: `v${version}` } };
    const content = [
      ...chosen.map((name) => bundle(`${name}@${version}`, codeOf(version))),
      items('wires', { deployed: wire }),
    ];
    const line = `dp install ${this.#write('app.dp', dp(`app@${version}`, content))}`;
    return { kind: 'deployment', line, changes: changesTo(chosen, version) };
  }

  #policy(_: State, version: string): Step {
    const names = Array.from({ length: 1 + this.random(5) }, (__, row) => `row ${row} of ${version}`);
    const rows = names.map((name) => `ALLOW { (java.security.AllPermission) } "${name}"\n`);
    const line = `policy import ${this.#write('policy.txt', rows.join(''))}`;
    return { kind: 'policy', line, changes: { policy: names.join() } };
  }

  #wire(state: State, version: string): Step {
    const pid = `wire${this.random(3)}`;
    const key = `wire ${pid}`;
    return state[key] && this.random(3) === 0
      ? { kind: 'wire', line: `wire delete ${pid}`, changes: { [key]: undefined } }
      : { kind: 'wire', line: `wire create from to mark=v${version} --pid ${pid}`, changes: { [key]: `v${version}` } };
  }
}

type Properties = { key: string; value: string }[];
const valueOf = (properties: Properties, name: string) => properties.find(({ key }) => key === name)?.value;

/** The facts of the model, as the runtime tells them. */
export async function observe(server: Served): Promise<State> {
  const list = async <Row>(line: string) => ((await server.call('shell.run', { line })) as { json: Row[] }).json;
  const bundles = (await list<{ id: number; symbolicName: string; version: string }>('lb')).slice(1);
  const services = await list<{ bundleId: number; properties: Properties }>('services (runs=*)');
  const wires = await list<{ pid: string; properties: Properties }>('wire list');
  const packages = await list<{ name: string; version: string }>('dp list');
  const rows = (await list<string>('policy list')).map((row) => /"([^"]*)"$/.exec(row)?.[1]);
  const nameOf = (id: number) => bundles.find((bundle) => bundle.id === id)?.symbolicName;
  return Object.fromEntries([
    ...bundles.map(({ symbolicName, version }) => [`bundle ${symbolicName}`, version]),
    ...services.map(({ bundleId, properties }) => [`running ${nameOf(bundleId)}`, valueOf(properties, 'runs')]),
    ...wires.map(({ pid, properties }) => [`wire ${pid}`, valueOf(properties, 'mark')]),
    ...packages.map(({ name, version }) => [`package ${name}`, version]),
    ['policy', rows.join()],
  ]);
}
