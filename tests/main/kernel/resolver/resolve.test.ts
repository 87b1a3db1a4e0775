import { beforeEach, describe, expect, it } from 'vitest';
import type { Revision } from '../../../../src/main/kernel/module/revision';
import { blockedEdges, CapabilityIndex, diagnose, resolve, resolveDynamic } from '../../../../src/main/kernel/resolver';
import { plantedUses } from '../../../bench/generate.js';
import { short, World } from './world';

let world: World;
beforeEach(() => {
  world = new World();
});

describe('preference', () => {
  it('takes what is resolved, then the highest version, then the lowest id', () => {
    world.add('old', { exports: 'p;version=1' });
    world.resolve();
    world.add('a', { exports: 'p;version=2,q;version=1' });
    world.add('b', { exports: 'q;version=2' });
    world.add('c', { exports: 'q;version=2' });
    const app = world.add('app', { imports: 'p,q,java.util' });
    world.resolve();
    expect(world.wires(app)).toEqual(['p <- old 1', 'q <- b 1', 'java.util <- system 1']);
  });

  it('ranks an npm pre-release below its release', () => {
    world.add('early', { exports: 'p;version=1.0.0.rc1;semver:="1.0.0-rc1"' });
    world.add('final', { exports: 'p;version=1.0.0;semver:="1.0.0"' });
    const app = world.add('app', { imports: 'p' });
    world.resolve();
    expect(world.wires(app)).toEqual(['p <- final 1']);
  });

  it('lets an exporter substitute its package before others choose', () => {
    const app = world.add('app', { exports: 'p;version=5', imports: 'p;version="[1,2)"' });
    const lib = world.add('lib', { exports: 'p;version=1.5', imports: 'p;version="[1,4)"' });
    world.add('new', { exports: 'p;version=3' });
    world.add('plain', { exports: 'p;version=1' });
    world.resolve();
    expect([world.wires(lib), world.wires(app)]).toEqual([['p <- new 1'], ['p <- plain 1']]);
  });

  it('resolves the newest singleton that can resolve, unless another is wanted', () => {
    const versions = [1, 2].map((version) => world.add(`s;singleton:=true ${version}`));
    world.add('s;singleton:=true 3', { imports: 'absent' });
    const before = world.wirings;
    expect(world.resolve()).toEqual(['s 2']);
    world.wirings = before;
    expect(world.resolve({ wanted: versions })).toEqual(['s 1']);
  });

  it('brings along only what the wanted need or can attach', () => {
    world.add('lib 1', { exports: 'p;version=1' });
    world.add('lib 2', { exports: 'p;version=2' });
    world.add('extra', { exports: 'q' });
    world.add('nl', { host: 'lib;bundle-version=2' });
    world.add('bystander', { imports: 'p' });
    const app = world.add('app', { imports: 'p,q;resolution:=optional' });
    expect(world.resolve({ wanted: [app] })).toEqual(['lib 2', 'extra 1', 'nl 1', 'app 1']);
  });
});

describe('fragments', () => {
  it('attaches the newest version to every host, and merges its payload', () => {
    const hosts = [world.add('host 1'), world.add('host 2')];
    world.add('lib', { exports: 'p' });
    world.add('f 1', { host: 'host' });
    const fragment = world.add('f 2', { host: 'host', imports: 'p', exports: 'q', environment: 'JavaSE-11' });
    const app = world.add('app', { imports: 'q' });
    expect(world.resolve()).not.toContain('f 1');
    expect(world.wires(fragment)).toEqual(['host <- host 2', 'host <- host 1', 'JavaSE <- system 1']);
    expect(hosts.map((host) => world.wires(host))).toEqual([['p <- lib 1'], ['p <- lib 1']]);
    expect(world.wires(app)).toEqual(['q <- host 1']);
  });

  it('attaches late only what needs no other bundle, where the host allows it', () => {
    const host = world.add('host', { exports: 'own' });
    world.add('strict;fragment-attachment:=resolve-time');
    world.add('lib', { exports: 'p' });
    world.resolve();
    world.add('modest', { host: 'host', imports: 'own,p;resolution:=optional', exports: 'more' });
    world.add('needy', { host: 'host', imports: 'p' });
    world.add('refused', { host: 'strict' });
    world.add('extension', { host: 'system.bundle', imports: 'org.osgi.framework' });
    expect(world.resolve()).toEqual(['system 1', 'host 1', 'modest 1', 'extension 1']);
    expect(world.wires(host)).toEqual([]);
  });

  it('attaches a resolved fragment to a new host too', () => {
    world.add('host 1');
    const fragment = world.add('f', { host: 'host' });
    world.resolve();
    world.add('host 2');
    world.resolve();
    expect(world.wires(fragment)).toEqual(['host <- host 1', 'host <- host 2']);
  });
});

describe('dynamic imports', () => {
  function fetch(requirer: Revision, name: string) {
    const resolution = resolveDynamic(world.problem(), requirer, name);
    if (resolution.outcome !== 'done') throw new Error(resolution.message);
    world.wirings = new Map([...world.wirings, ...resolution.wirings]);
    return [...resolution.wirings.keys()].map(short);
  }

  it("tries the host's clauses and then its fragments', and resolves the provider", () => {
    const app = world.add('app', { dynamic: 'com.*;version=3,com.p;version="[1,2)"' });
    const fragment = world.add('f', { host: 'app', dynamic: '*' });
    world.resolve();
    world.add('lib 1', { exports: 'com.p;version=1' });
    world.add('lib 2', { exports: 'com.p;version=2,q' });
    expect(fetch(app, 'com.p')).toEqual(['app 1', 'lib 1']);
    expect(fetch(app, 'q')).toEqual(['app 1', 'lib 2']);
    const clauses = world.wirings.get(app)!.wires.map(({ requirement }) => [requirement.revision, requirement.name]);
    expect(clauses).toEqual([
      [app, 'com.p'],
      [fragment, '*'],
    ]);
  });

  it('gives nothing for a package that is absent, not asked for, or seen already', () => {
    world.add('lib', { exports: 'a.own,a.imported,b' });
    const app = world.add('app', { exports: 'a.own', imports: 'a.imported', dynamic: 'a.*' });
    world.resolve();
    expect(['a.absent', 'b', 'a.own', 'a.imported'].flatMap((name) => fetch(app, name))).toEqual([]);
  });

  it('keeps the class space consistent, also that of the bundles that use the importer', () => {
    world.add('p 1', { exports: 'p;version=1,q;version=1' });
    world.add('p 2', { exports: 'p;version=2,q;version=2' });
    world.add('lib', { exports: 'lib;uses:=p', imports: 'p;version="[1,2)"' });
    world.add('clash', { exports: 'clash;uses:=p', imports: 'p;version=2' });
    const app = world.add('app', { imports: 'lib', exports: 'app;uses:=q', dynamic: '*' });
    world.add('user', { imports: 'app,q;version="[1,2)"' });
    world.resolve();
    expect(['p', 'q', 'clash'].map((name) => fetch(app, name))).toEqual([['app 1'], ['app 1'], []]);
    expect(world.wires(app)).toEqual(['lib <- lib 1', 'p <- p 1', 'q <- p 1']);
  });
});

describe('restrictions', () => {
  it.each([resolve, diagnose])('are asked each question once, in order, by %o', (run) => {
    world.add('s;singleton:=true 1', { exports: 'p;version=1' });
    world.resolve();
    world.add('s;singleton:=true 2');
    world.add('p', { exports: 'p;version=2' });
    for (const version of [1, 2]) world.add(`host ${version}`);
    world.add('f', { host: 'host', imports: 'p,absent;resolution:=optional' });
    const asked: string[] = [];
    const restrictions = {
      vetoRevisions: (revisions) => (asked.push(`revisions ${revisions.length}`), new Map()),
      singletonCollisions: (singleton, others) => (asked.push(`${short(singleton)}: ${others.map(short)}`), others),
      vetoMatches: ({ name }, candidates) => (asked.push(`${name} ${candidates.length}`), new Map()),
    };
    run(world.problem({ restrictions }));
    expect(asked).toEqual(['revisions 5', 's 1: s 2', 's 2: s 1', 'host 2', 'p 2', 'absent 0']);
  });

  it('may throw', () => {
    world.add('app', { imports: 'p' });
    const vetoMatches = () => {
      throw new RangeError('from the hook');
    };
    expect(() => resolve(world.problem({ restrictions: { vetoMatches } }))).toThrow(RangeError);
  });
});

describe('budget', () => {
  it('ends the search with a message and no wirings', () => {
    world.addAll(plantedUses(100, 1));
    expect(resolve(world.problem({ budget: { timeMs: 0 } }))).toEqual({
      outcome: 'timeout',
      message: expect.stringContaining('The resolver found no answer within 0 ms. Nothing has changed.'),
    });
    let polls = 0;
    expect(resolve(world.problem({ budget: { isCancelled: () => ++polls > 10 } }))).toEqual({
      outcome: 'cancelled',
      message: 'The resolve was cancelled. Nothing has changed.',
    });
  });
});

it('follows very long chains, and cuts their explanation short', () => {
  const length = 12_000;
  for (let i = 0; i < length; i++) {
    world.add(`b${i}`, { exports: `p${i};uses:=p${i + 1}`, imports: `p${i + 1};version="[0,2)"` });
  }
  const wanted = [world.add('app', { imports: `p0,p${length}` })];
  world.add('newer', { exports: `p${length};version=2` });
  expect(world.diagnose({ wanted }).unresolved[0]!.causes[0]!.path.at(-1)).toMatchObject({
    label: '11988 more bundles',
  });
  world.add('older', { exports: `p${length};version=1` });
  world.resolve({ wanted });
  expect(world.wires(wanted[0]!)).toEqual(['p0 <- b0 1', `p${length} <- older 1`]);
});

it('keeps an index in step with what is installed', () => {
  const index = new CapabilityIndex();
  const gone = world.add('lib 2', { exports: 'p;version=2' });
  world.resolve({ index });
  world.uninstall(gone);
  world.add('lib 1', { exports: 'p;version=1' });
  const app = world.add('app', { imports: 'p' });
  world.resolve({ index });
  expect(world.wires(app)).toEqual(['p <- lib 1']);
});

it('gives the providers that unresolved bundles would take', () => {
  world.add('lib 1', { exports: 'p;version=1', imports: 'absent' });
  world.add('lib 2', { exports: 'p;version=2', imports: 'absent,p' });
  world.add('app', { imports: 'p,java.util' });
  world.resolve();
  const edges = blockedEdges(world.problem());
  expect(edges.map((it) => `${short(it.requirer)} ${it.requirement.name} ${short(it.provider)}`)).toEqual([
    'app 1 p lib 2',
    'app 1 java.util system 1',
  ]);
});
