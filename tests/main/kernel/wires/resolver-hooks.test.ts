import { describe, expect, it } from 'vitest';
import { type ResolverHook, ResolverHookFactory } from '../../../../src';
import { delivered, providerOf, startFramework } from '../../../support/framework';

async function hooked() {
  const f = await startFramework();
  const [one, two] = [
    await f.install('lib@1', { 'Export-Package': 'api;version=1' }),
    await f.install('lib@2', { 'Export-Package': 'api;version=2' }),
  ];
  const app = await f.install('app', { 'Import-Package': 'api' });
  const add = (hook: ResolverHook | undefined, ranking = 0) =>
    f.context.registerService(ResolverHookFactory, { begin: () => hook }, { 'service.ranking': ranking });
  return { f, one, two, app, add };
}

describe('resolver hooks', () => {
  it('begins with the triggers, calls by ranking even when nothing is left, and ends once', async () => {
    const { f, app } = await hooked();
    const calls: string[] = [];
    for (const [name, ranking] of [
      ['low', 0],
      ['high', 1],
    ] as const) {
      const hook: ResolverHook = {
        filterResolvable: (candidates) => void calls.push(`${name} resolvable ${candidates.size}`),
        filterMatches(requirement, candidates) {
          calls.push(`${name} ${requirement.directives.filter} ${candidates.size}`);
          candidates.clear();
        },
        end: () => void calls.push(`${name} end`),
      };
      f.context.registerService(
        ResolverHookFactory,
        {
          begin: (triggers) => (calls.push(`${name} begin ${triggers.map((revision) => revision.symbolicName)}`), hook),
        },
        { 'service.ranking': ranking },
      );
    }
    expect(await f.wiring.resolveBundles([app])).toBe(false);
    expect(calls).toEqual([
      'high begin app',
      'low begin app',
      'high resolvable 3',
      'low resolvable 3',
      'high (osgi.wiring.package=api) 2',
      'low (osgi.wiring.package=api) 0',
      'high end',
      'low end',
    ]);
  });

  it('keeps a removed revision unresolved, and wires around it', async () => {
    const { f, two, app, add } = await hooked();
    add({ filterResolvable: (candidates) => void candidates.delete(two.adapt('BundleRevision')!) });
    add(undefined);
    expect(await f.wiring.resolveBundles()).toBe(false);
    expect([two.getState(), providerOf(app, 'api')]).toEqual(['INSTALLED', 'lib 1.0.0']);
  });

  it('names the hook and its reason in the diagnosis', async () => {
    const { app, add } = await hooked();
    add({
      filterMatches: (_, candidates) =>
        [...candidates].forEach((candidate) => candidates.delete(candidate, 'the export rules')),
    });
    await expect(app.start()).rejects.toThrow(/hidden by the export rules \(the resolver hook of mortise.framework/);
  });

  it('lets singletons resolve side by side', async () => {
    const { f, add } = await hooked();
    const singletons = [await f.install('s;singleton:=true@1'), await f.install('s;singleton:=true@2')];
    expect(await f.wiring.resolveBundles(singletons)).toBe(false);
    const seen: string[] = [];
    add({
      filterSingletonCollisions(singleton, collisions) {
        seen.push(
          `${singleton.namespace} ${singleton.revision.version} ${[...collisions].map(({ revision }) => revision.version)}`,
        );
        collisions.clear();
      },
    });
    expect(await f.wiring.resolveBundles(singletons)).toBe(true);
    expect(seen.filter((call) => !call.endsWith(' ')).sort()).toEqual([
      'osgi.identity 1.0.0 2.0.0',
      'osgi.identity 2.0.0 1.0.0',
    ]);
  });

  it('leaves out a factory that is registered during the resolve', async () => {
    const { f, add } = await hooked();
    add({ filterResolvable: () => void add({ filterMatches: (_, candidates) => candidates.clear() }) });
    expect(await f.wiring.resolveBundles()).toBe(true);
  });

  it.each(['filterResolvable', 'filterMatches'])(
    'fails if a factory is unregistered in %s, and calls its hook no more',
    async (method) => {
      const { f, app, add } = await hooked();
      const calls: string[] = [];
      const leaving = add({
        filterMatches: () => void calls.push('leaving matches'),
        end: () => void calls.push('leaving end'),
      });
      add({ [method]: () => leaving[Symbol.dispose](), end: () => void calls.push('staying end') }, 1);
      await expect(app.start()).rejects.toMatchObject({
        type: 'REJECTED_BY_HOOK',
        message: expect.stringContaining('unregistered'),
      });
      expect([calls, f.context.getBundles().filter((bundle) => bundle.getState() !== 'INSTALLED')]).toEqual([
        ['staying end'],
        [f.framework],
      ]);
    },
  );

  it.each(['filterResolvable', 'filterMatches', 'end'])('fails with no change if %s throws', async (method) => {
    const { f, app, add } = await hooked();
    add({ [method]: (collection?: { add(item: unknown): void }) => collection!.add({}) });
    await expect(f.wiring.resolveBundles()).rejects.toMatchObject({ type: 'REJECTED_BY_HOOK' });
    expect(app.getState()).toBe('INSTALLED');
  });

  it('reports its failure as an event where there is no caller to throw to', async () => {
    const { f, app, add } = await hooked();
    await app.start();
    add({ end: () => JSON.parse('{') });
    await f.wiring.refreshBundles([app]);
    await delivered();
    expect(f.errors[0]).toMatchObject({ error: { type: 'REJECTED_BY_HOOK' } });
  });

  it('refuses a nested resolve', async () => {
    const { f, one, app, add } = await hooked();
    add({
      filterResolvable() {
        expect(() => one.start()).toThrow(expect.objectContaining({ name: 'IllegalStateException' }));
        expect(() => f.wiring.resolveBundles()).toThrow(expect.objectContaining({ name: 'IllegalStateException' }));
      },
    });
    await app.start();
    expect(one.getState()).toBe('INSTALLED');
  });

  it('has its say on a dynamic import', async () => {
    const { f, add } = await hooked();
    const dynamic = await f.install('dynamic', { 'DynamicImport-Package': 'a*' });
    await dynamic.start();
    add({ filterMatches: (_, candidates) => candidates.retain(({ revision }) => revision.version.major === 1) });
    dynamic.getResource('api/x');
    expect(providerOf(dynamic, 'api')).toBe('lib 1.0.0');
  });
});
