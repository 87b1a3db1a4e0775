import { beforeEach, describe, expect, it } from 'vitest';
import { diagnose, type Problem, type Veto } from '../../../../src/main/kernel/resolver';
import { short, type Spec, World } from './world';

let world: World;
beforeEach(() => {
  world = new World();
});

function told(extra: Partial<Problem> = {}) {
  return world
    .diagnose(extra)
    .rootCauses.flatMap(({ kind, summary, remedy, nearMisses }) => [
      `${kind}: ${summary}`,
      ...nearMisses.map((it) => it.text),
      remedy,
    ]);
}

function toldOf(lib: Spec, app: Spec) {
  world.add('lib', lib);
  world.add('app', app);
  return told();
}

describe('a requirement that nothing meets', () => {
  it('absent package', () => {
    expect(toldOf({}, { imports: 'com.acme.api;version="[1.2,2)"' })).toMatchInlineSnapshot(`
      [
        "absent: No bundle exports the package com.acme.api.",
        "Install a bundle that exports it, in a version that fits [1.2,2).",
      ]
    `);
  });

  it('package named as a bundle', () => {
    expect(toldOf({ exports: 'com.acme.api' }, { requires: 'com.acme.api' })).toMatchInlineSnapshot(`
      [
        "absent: Bundle com.acme.api is not installed.",
        "lib 1 exports a package com.acme.api, but is not the bundle of that name.",
        "Install it.",
      ]
    `);
  });

  it('wrong version', () => {
    world.add('next', { exports: 'p;version=3' });
    expect(toldOf({ exports: 'p;version=1' }, { imports: 'p;version="[2,3)"' })).toMatchInlineSnapshot(`
      [
        "wrong-version: Package p [2,3) is needed, but only 3.0.0 and 1.0.0 are installed.",
        "next 1 exports p 3.0.0, which is outside [2,3).",
        "lib 1 exports p 1.0.0, which is outside [2,3).",
        "Install a version that fits, or widen the range in Import-Package.",
      ]
    `);
  });

  it('wrong npm version', () => {
    expect(toldOf({ exports: 'ms;version=2.0.0.rc;semver:="2.0.0-rc"' }, { imports: 'ms;semver:="^2.0.0"' }))
      .toMatchInlineSnapshot(`
      [
        "wrong-version: Package ms ^2.0.0 is needed, but only 2.0.0-rc is installed.",
        "lib 1 exports ms 2.0.0-rc, which is outside ^2.0.0.",
        "Install a version that fits, or widen the range in Import-Package.",
      ]
    `);
  });

  it('wrong version of a capability', () => {
    const needs = 'x;filter:="(&(x=ds)(version>=2.0)(!(version>=3.0)))"';
    expect(toldOf({ provides: 'x;x=ds;version:Version=1' }, { needs })).toMatchInlineSnapshot(`
      [
        "wrong-version: Capability x ds [2,3) is needed, but only 1.0.0 is installed.",
        "lib 1 provides ds 1.0.0.",
        "Install a version that fits, or widen the range in Require-Capability.",
      ]
    `);
  });

  it('capability that is not effective', () => {
    expect(toldOf({ provides: 'x;x=ds;effective:=active' }, { needs: 'x;filter:="(x=ds)"' })).toMatchInlineSnapshot(`
      [
        "absent: No bundle provides x ds.",
        "lib 1 provides ds 0.0.0 with effective:=active, which the resolver ignores.",
        "Install a bundle that provides it.",
      ]
    `);
  });

  it('substituted export', () => {
    world.add('next', { exports: 'p;version=2' });
    expect(toldOf({ exports: 'p;version=1', imports: 'p;version=2' }, { imports: 'p;version="[1,2)"' }))
      .toMatchInlineSnapshot(`
      [
        "wrong-version: Package p [1,2) is needed, but lib 1 replaces its own export with that of next 1.",
        "lib 1 exports p 1.0.0, but imports it from next 1 in place of its own.",
        "next 1 exports p 2.0.0, which is outside [1,2).",
        "Widen the range in Import-Package, or let lib 1 import its own version and refresh it.",
      ]
    `);
  });

  it('mandatory attribute', () => {
    expect(toldOf({ exports: 'p;status=beta;mandatory:=status' }, { imports: 'p' })).toMatchInlineSnapshot(`
      [
        "mandatory-attribute: Package p is offered only to those that name its mandatory attribute status.",
        "lib 1 exports p 0.0.0 only to those that ask for status=beta.",
        "Write p;status="beta" in Import-Package.",
      ]
    `);
  });

  it('other attributes', () => {
    expect(toldOf({ exports: 'p;vendor=acme' }, { imports: 'p;vendor=other' })).toMatchInlineSnapshot(`
      [
        "attribute-mismatch: Package p (vendor=other) is needed, but what is installed has other attributes.",
        "lib 1 exports p 0.0.0 with vendor=acme.",
        "Correct the attributes in Import-Package, or install a bundle that has them.",
      ]
    `);
  });

  it('environment', () => {
    expect(toldOf({}, { environment: 'JavaSE-21' })).toMatchInlineSnapshot(`
      [
        "environment: The Java profile does not offer the execution environment JavaSE 21.",
        "system 1 provides JavaSE 1.7 to 17.",
        "Choose a Java profile that has it, or use a build of the bundle for this one.",
      ]
    `);
  });

  it('typo', () => {
    expect(toldOf({ exports: 'com.acme.greeter' }, { imports: 'com.acme.greter' })).toMatchInlineSnapshot(`
      [
        "typo: There is no package com.acme.greter, which may be a misspelling of com.acme.greeter.",
        "lib 1 exports com.acme.greeter 0.0.0, a similar name.",
        "Write com.acme.greeter in Import-Package, or install what is missing if the name is right.",
      ]
    `);
  });

  it.each([
    ['com.acme.Greeter', 'typo'],
    ['com.amce.greeter', 'typo'],
    ['com.acmegreeter', 'typo'],
    ['com.acme.spi', 'absent'],
    ['com.acme.lang3', 'absent'],
    ['com.acme.utils', 'absent'],
    ['com.acme.unmarshal', 'absent'],
    ['com.acme.greeter.impl', 'absent'],
    ['com.acme.greeter,com.acme.greeters', 'absent'],
  ])('%s is %s', (imports, kind) => {
    world.add('lib', {
      exports: 'com.acme.greeter,com.acme.api,com.acme.lang,com.acme.util,com.acme.marshal,org.utils',
    });
    world.add('app', { imports });
    expect(world.diagnose().rootCauses.map((it) => it.kind)).toEqual([kind]);
  });
});

describe('vetoes', () => {
  const vetoAll = <T>(items: readonly T[], veto: Veto) => new Map(items.map((it) => [it, veto]));

  it('of a match', () => {
    world.add('lib', { exports: 'p,q' });
    world.add('app', { imports: 'p,q' });
    const vetoes: Record<string, Veto> = {
      p: { kind: 'region', by: 'the filter from apps to core' },
      q: { kind: 'policy', by: 'the row "no q"' },
    };
    expect(told({ restrictions: { vetoMatches: ({ name }, all) => vetoAll(all, vetoes[name!]!) } }))
      .toMatchInlineSnapshot(`
      [
        "denied: Package q is installed, but denied by the row "no q".",
        "lib 1 exports q 0.0.0, but that is denied by the row "no q".",
        "Grant the permission in the policy.",
        "hidden: Package p is installed, but hidden by the filter from apps to core.",
        "lib 1 exports p 0.0.0, but that is hidden by the filter from apps to core.",
        "Let it through the filter between the regions, or put the bundles in one region.",
      ]
    `);
  });

  it('of a bundle', () => {
    world.add('app');
    expect(told({ restrictions: { vetoRevisions: (all) => vetoAll(all, { kind: 'hook', by: 'guard 1' }) } }))
      .toMatchInlineSnapshot(`
      [
        "hidden: app 1 is hidden by guard 1.",
        "Change or stop the bundle that registered the resolver hook.",
      ]
    `);
  });
});

describe('rivals and latecomers', () => {
  it('singletons, also one that is still in use', () => {
    const old = world.add('updated;singleton:=true 1');
    world.resolve();
    world.uninstall(old);
    for (const name of ['updated;singleton:=true 2', 's;singleton:=true 1', 's;singleton:=true 2']) world.add(name);
    expect(told()).toMatchInlineSnapshot(`
      [
        "singleton: s 1 cannot resolve beside s 2, a singleton of the same name.",
        "Uninstall the version that is not needed, and refresh.",
        "singleton: updated 2 cannot resolve beside updated 1, a singleton of the same name that is still in use.",
        "Refresh, which discards updated 1.",
      ]
    `);
  });

  it('fragments', () => {
    world.add('host');
    world.add('lib', { exports: 'p' });
    for (const version of [1, 2]) world.add(`f ${version}`, { host: 'host' });
    world.resolve();
    world.add('late', { host: 'host', imports: 'p' });
    world.add('extension', { host: 'system.bundle', imports: 'p' });
    expect(told()).toMatchInlineSnapshot(`
      [
        "absent: host 1 was resolved without late 1, which cannot attach afterwards.",
        "Refresh host 1.",
        "environment: The system bundle cannot take extension 1 while it runs.",
        "An extension may require only what the system bundle offers, and replaces an older one only at a restart.",
        "singleton: host 1 takes one version of a fragment, and prefers f 2 to f 1.",
        "Uninstall the version that is not needed, and refresh.",
      ]
    `);
  });
});

describe('uses conflicts', () => {
  function addLibraries(range: string) {
    for (const version of [1, 2]) world.add(`log ${version}`, { exports: `log;version=${version}` });
    world.add('http', { exports: 'http;uses:=log', imports: `log;version="${range}"` });
    world.add('web', { exports: 'web;uses:=http', imports: 'http' });
  }
  const fix = () => world.diagnose().rootCauses.map(({ conflict }) => conflict?.fix);

  it('shows both chains and a fix that works', () => {
    addLibraries('[2,3)');
    const app = world.add('app', { imports: 'web,log;version="[1,2)"' });
    expect(world.text()).toMatchInlineSnapshot(`
      "1 bundle cannot resolve, for 1 root cause.

      1. app 1 would see package log from both log 1 and log 2.
         Blocks 1 bundle: app 1.
         One way:   app 1 imports log [1,2) from log 1.
         The other: app 1 imports web from web 1.
                    web uses http, and web 1 imports http from http 1.
                    http uses log, and http 1 imports log [2,3) from log 2.
           app 1
           ├─ log [1,2) ─▶ log 1
           └─ web ─▶ web 1
              └─ http ─▶ http 1
                 └─ log [2,3) ─▶ log 2
         Fix (tried, and it resolves): Widen log in the Import-Package of app 1 from [1,2) to [1,3)."
    `);
    world.uninstall(app);
    world.add('app', { imports: 'web,log;version="[1,3)"' });
    expect(world.resolve()).toEqual(['app 1']);
  });

  it('prefers a refresh where that is enough', () => {
    addLibraries('[1,3)');
    world.resolve();
    world.add('app', { imports: 'web,log;version="[1,2)"' });
    expect(fix()).toEqual(['Refresh http 1.']);
  });

  it('sees an uninstalled revision that is still in use', () => {
    addLibraries('[1,3)');
    world.resolve();
    world.uninstall(world.revisions[2]!);
    world.add('app', { imports: 'web,log' });
    expect(fix()).toEqual(['Refresh http 1.']);
  });

  it('has a bundle import what it exports', () => {
    addLibraries('[2,3)');
    world.add('app', { imports: 'web', exports: 'log' });
    expect(fix()).toEqual(['Add log;version="[2,3)" to the Import-Package of app 1.']);
  });

  it('mends several in a row', () => {
    for (const version of [1, 2]) world.add(`base ${version}`, { exports: `p;q;version=${version}` });
    world.add('lib', { exports: 'lib;uses:="p,q"', imports: 'p;q;version=2' });
    world.add('app', { imports: 'lib,p;q;version="[1,2)"' });
    expect(fix()).toMatchInlineSnapshot(`
      [
        "Widen p in the Import-Package of app 1 from [1,2) to [1,3), then widen q in the Import-Package of app 1 from [1,2) to [1,3).",
      ]
    `);
  });

  it('between a fragment and its host', () => {
    addLibraries('[2,3)');
    world.add('f', { host: 'http', imports: 'log;version="[1,2)"' });
    expect(world.text()).toMatchInlineSnapshot(`
      "1 bundle cannot resolve, for 1 root cause.

      1. f 1 would see package log from both log 1 and log 2.
         Blocks 1 bundle: f 1.
         One way:   f 1 imports log [1,2) from log 1.
         The other: http 1 imports log [2,3) from log 2.
           f 1
           ├─ log [1,2) ─▶ log 1
           └─ http 1: log [2,3) ─▶ log 2
         Fix (tried, and it resolves): Widen log in the Import-Package of f 1 from [1,2) to [1,3), then refresh http 1."
    `);
  });

  it('blames only the bundle of a cycle that has the conflict', () => {
    addLibraries('[2,3)');
    const root = world.add('a', { exports: 'a', imports: 'b,web,log;version="[1,2)"' });
    const other = world.add('b', { exports: 'b', imports: 'a' });
    expect(world.diagnose().rootCauses).toMatchObject([
      { direct: [root.bundleId], blocks: [root.bundleId, other.bundleId] },
    ]);
  });

  it('gives up in time, and still tells what needs no search', () => {
    addLibraries('[2,3)');
    world.add('app', { imports: 'web,log;version="[1,2)"' });
    world.add('other', { imports: 'absent' });
    world.resolve();
    for (const budget of [{ timeMs: 0 }, { explainMs: 0 }]) {
      expect(diagnose(world.problem({ budget }), short).rootCauses.map(({ summary }) => summary)).toEqual([
        'No bundle exports the package absent.',
        'The search ran out of time before it had an answer for app 1.',
      ]);
    }
  });
});

describe('root causes', () => {
  beforeEach(() => {
    world.add('core', { exports: 'core', imports: 'core,ui,org.prefs.api', requires: 'org.prefs' });
    world.add('ui', { exports: 'ui', imports: 'core' });
    world.add('editor', { requires: 'ui', imports: 'org.crypto.pgp,org.crypto.util' });
    world.add('editor.nl', { host: 'editor' });
    world.add('mail', { imports: 'javax.mail' });
  });

  it('come ranked, through cycles, with the packages of one library together', () => {
    expect(world.text({ limit: 2 })).toMatchInlineSnapshot(`
      "5 bundles cannot resolve, for 3 root causes. The first 2 block 4 of them.

      1. Bundle org.prefs is not installed.
         Blocks 4 bundles, 1 of them directly: core 1.
         Remedy: Install it.

      2. No bundle exports the packages org.crypto.pgp and org.crypto.util.
         Blocks 2 bundles, 1 of them directly: editor 1.
         Remedy: Install the bundle or bundles that export them.

      Not shown: 1 root cause, blocking at most 1 bundle each."
    `);
  });

  it('tell the story of a bundle', () => {
    expect(world.text({ bundleIds: [4, 0] })).toMatchInlineSnapshot(`
      "editor.nl 1 cannot resolve.
      It is a fragment of editor 1, which cannot resolve without core 1. core 1 imports org.prefs.api. No bundle exports the package org.prefs.api.

      1. Bundle org.prefs is not installed.
         Because: editor.nl 1 is a fragment of editor 1.
                  editor 1 requires bundle ui 1.
                  ui 1 imports core from core 1.
         Remedy: Install it.

      2. No bundle exports the packages org.crypto.pgp and org.crypto.util.
         Because: editor.nl 1 is a fragment of editor 1.
         Remedy: Install the bundle or bundles that export them.

      Nothing keeps system 1 from resolving."
    `);
  });

  it('are only those of the wanted bundles', () => {
    const { rootCauses, unresolved } = world.diagnose({ wanted: [world.revisions[2]!] });
    expect([rootCauses.map(({ id }) => id), unresolved.map(({ bundleId }) => bundleId)]).toEqual([
      ['absent:org.prefs'],
      [2],
    ]);
  });

  it('cannot send control characters to a terminal', () => {
    world.add('app', { needs: 'x;filter:="(x=\u001b[2J)"' });
    expect(world.text({ limit: 9 })).toContain('x \ufffd[2J');
  });
});
