import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import {
  Filter,
  type ServiceEvent,
  ServiceEventListenerHook,
  ServiceFindHook,
  ServiceListenerHook,
  Version,
} from '../../../../src';
import { delivered, startFramework } from '../../../support/framework';

const ids = (references: { getProperty(key: string): unknown }[]) =>
  references.map((reference) => reference.getProperty('n'));

describe('registration', () => {
  it('copies properties, ignores the case of keys, and keeps its own', async () => {
    const f = await startFramework();
    const context = await f.contextOf('a');
    const tags = ['x'];
    const reference = context
      .registerService(['one', 'two'], {}, { Tags: tags, 'SERVICE.ID': -1, objectclass: 'forged' })
      .getReference();
    tags.push('y');
    expect(reference.getProperties()).toEqual({
      Tags: ['x'],
      'service.id': expect.toSatisfy((id) => id > 0),
      objectClass: ['one', 'two'],
      'service.bundleid': 1,
      'service.scope': 'singleton',
    });
    expect([reference.getProperty('TAGS'), Object.isFrozen(reference.getProperty('tags'))]).toEqual([['x'], true]);
    expect([context.getServiceReference('two'), ...context.getBundle().getRegisteredServices()]).toEqual([
      reference,
      reference,
    ]);
  });

  it('refuses bad arguments', async () => {
    const { context } = await startFramework();
    expect(() => context.registerService('s', {}, { a: 1, A: 2 })).toThrow('differ only in case');
    expect(() => context.registerService([], {})).toThrow('needs a name');
    expect(() => context.registerService('s', undefined as never)).toThrow('must be an object');
    expect(() => context.registerServiceFactory('s', {} as never)).toThrow('getService');
    expect(() => context.getServiceReferences('s', '(a=')).toThrow('Invalid filter');
    expect(context.getServiceReferences('s')).toEqual([]);
  });

  it('orders by ranking and then age, and takes only whole numbers as rankings', async () => {
    const { context } = await startFramework();
    const registrations = [0, 5, '9', 5, -1].map((ranking, n) =>
      context.registerService('s', {}, { n, 'service.ranking': ranking }),
    );
    expect(ids(context.getServiceReferences('s'))).toEqual([1, 3, 0, 2, 4]);
    registrations[4]!.setProperties({ n: 4, 'service.ranking': 6 });
    expect(ids([context.getServiceReference('s')!])).toEqual([4]);
    expect(registrations[1]!.getReference().compareTo(registrations[3]!.getReference())).toBe(1);
  });

  it('counts uses, can be got while unregistering, and is gone afterwards', async () => {
    const f = await startFramework();
    const user = await f.contextOf('user');
    const registration = f.context.registerService('s', { n: 1 }, { n: 1 });
    const reference = registration.getReference();
    user.getService(reference);
    user.getService(reference);
    expect([user.ungetService(reference), user.getBundle().getServicesInUse()]).toEqual([true, [reference]]);
    expect([user.ungetService(reference), user.ungetService(reference), reference.getUsingBundles()]).toEqual([
      true,
      false,
      [],
    ]);

    const during: unknown[] = [];
    user.addServiceListener(() => during.push(user.getService(reference), user.getServiceReferences('s')));
    registration.unregister();
    expect(during).toEqual([{ n: 1 }, []]);
    expect([
      user.getService(reference),
      reference.getBundle(),
      reference.getUsingBundles(),
      reference.getProperty('n'),
    ]).toEqual([undefined, undefined, [], 1]);
    for (const call of [
      () => registration.unregister(),
      () => registration.setProperties({}),
      () => registration.getReference(),
    ]) {
      expect(call).toThrow('has been unregistered');
    }
    registration[Symbol.dispose]();
  });

  it('finds through its indexes exactly what a scan finds', async () => {
    const { context } = await startFramework();
    const scalar = fc.constantFrom<unknown>('1', '01', 'x', '', 1, 2, 1.5, 0, true, 1n, Version.parse('1'));
    const properties = fc.dictionary(fc.constantFrom('a', 'B'), fc.oneof(scalar, fc.array(scalar, { maxLength: 2 })));
    const term = fc
      .tuple(
        fc.constantFrom('A', 'b'),
        fc.constantFrom('=', '=', '>='),
        fc.constantFrom('1', ' 01', 'x', '1.5', 'true', '-0', '*'),
      )
      .map((parts) => `(${parts.join('')})`);
    const filter = fc.oneof(
      term,
      fc
        .tuple(
          fc.constantFrom('&', '|'),
          term,
          fc.oneof(
            term,
            term.map((t) => `(!${t})`),
          ),
        )
        .map((parts) => `(${parts.join('')})`),
    );
    const registrations = Array.from({ length: 30 }, () => context.registerService('s', {}));
    fc.assert(
      fc.property(fc.nat(29), properties, fc.boolean(), filter, (index, next, replace, text) => {
        if (replace) registrations.splice(index, 1, context.registerService('s', {}, next))[0]!.unregister();
        else registrations[index]!.setProperties(next);
        const scan = context.getServiceReferences('s').filter((reference) => Filter.parse(text).match(reference));
        expect(context.getServiceReferences('s', text).map(String)).toEqual(scan.map(String));
      }),
      { seed: 7, numRuns: 1_000 },
    );
  });
});

describe('service events', () => {
  it('follows a service into and out of a filter', async () => {
    const { context } = await startFramework();
    const heard: string[] = [];
    const listener = ({ type }: ServiceEvent) => heard.push(type);
    context.addServiceListener(listener, '(never=*)');
    context.addServiceListener(listener, '(on=true)');
    const registration = context.registerService('s', {}, { on: true });
    for (const on of [true, false, false, true]) registration.setProperties({ on });
    registration.unregister();
    context.removeServiceListener(listener);
    context.registerService('s', {}, { on: true });
    expect(heard).toEqual(['REGISTERED', 'MODIFIED', 'MODIFIED_ENDMATCH', 'MODIFIED', 'UNREGISTERING']);
  });

  it('lets no bundle register a service while its others are being released', async () => {
    const f = await startFramework();
    const context = await f.contextOf('a');
    context.registerService('s', {});
    context.addServiceListener(() => context.registerService('s', {}));
    await context.getBundle().stop();
    expect(f.context.getServiceReferences('s')).toEqual([]);
  });
});

describe('factories', () => {
  function factory() {
    const calls: string[] = [];
    let n = 0;
    return {
      calls,
      getService: (bundle: { getSymbolicName(): unknown }) => (
        calls.push(`get ${bundle.getSymbolicName()}`),
        { n: ++n }
      ),
      ungetService: (_: unknown, __: unknown, service: { n: number }) => void calls.push(`unget ${service.n}`),
    };
  }

  it('makes one object for each bundle, and releases it with the last use, the user or the service', async () => {
    const f = await startFramework();
    const [a, b, c] = [await f.contextOf('a'), await f.contextOf('b'), await f.contextOf('c')];
    const made = factory();
    const registration = f.context.registerServiceFactory('s', made);
    const reference = registration.getReference();
    expect([a, a, b, c].map((context) => context.getService(reference)!.n)).toEqual([1, 1, 2, 3]);
    a.ungetService(reference);
    await b.getBundle().stop();
    a.ungetService(reference);
    registration.unregister();
    expect([reference.getProperty('service.scope'), made.calls]).toEqual([
      'bundle',
      ['get a', 'get b', 'get c', 'unget 2', 'unget 1', 'unget 3'],
    ]);
  });

  it('makes as many prototypes as are asked for', async () => {
    const f = await startFramework();
    const user = await f.contextOf('user');
    const made = factory();
    const reference = f.context.registerServiceFactory('s', { ...made, scope: 'prototype' }).getReference();
    const objects = user.getServiceObjects(reference)!;
    const [one, two] = [objects.getService()!, objects.getService()!];
    expect([one.n, two.n, user.getService(reference)!.n, user.getService(reference)!.n]).toEqual([1, 2, 3, 3]);
    objects.ungetService(one);
    expect(() => objects.ungetService(one)).toThrow('released already');
    await user.getBundle().stop();
    expect(made.calls.slice(3)).toEqual(['unget 1', 'unget 3', 'unget 2']);
    expect(() => objects.getService()).toThrow('no longer valid');
  });

  it('gives nothing, and an event, for a factory that fails', async () => {
    const f = await startFramework();
    const { context } = f;
    const factories = [
      () => JSON.parse('{'),
      () => undefined,
      (_: unknown, own: { getReference(): never }) => context.getService(own.getReference()),
    ];
    for (const getService of factories) {
      const reference = context.registerServiceFactory('s', { getService } as never).getReference();
      expect([context.getService(reference), reference.getUsingBundles()]).toEqual([undefined, []]);
    }
    await delivered();
    expect(f.errors.map(({ error }) => (error as { type: string }).type)).toEqual([
      'FACTORY_EXCEPTION',
      'FACTORY_ERROR',
      'FACTORY_RECURSION',
      'FACTORY_ERROR',
    ]);
  });
});

it('keeps services within their class space, unless all are asked for', async () => {
  const f = await startFramework();
  for (const version of [1, 2]) await f.install(`api@${version}`, { 'Export-Package': `com.acme;version=${version}` });
  const importing = (name: string, range: string) =>
    f.contextOf(name, { 'Import-Package': `com.acme;version="${range}"` });
  const [provider, same, other, unwired] = [
    await importing('provider', '[1,2)'),
    await importing('same', '[1,2)'),
    await importing('other', '2'),
    await f.contextOf('unwired'),
  ];
  const [plain, all] = [vi.fn(), vi.fn()];
  other.addServiceListener(plain);
  other.addServiceListener(all, undefined, { all: true });
  const reference = provider.registerService('com.acme.Greeter', {}).getReference();
  expect([same, other, unwired].map((context) => context.getServiceReferences('com.acme.Greeter').length)).toEqual([
    1, 0, 1,
  ]);
  expect([
    other.getAllServiceReferences('com.acme.Greeter'),
    reference.isAssignableTo(other.getBundle(), 'com.acme.Greeter'),
  ]).toEqual([[reference], false]);
  expect([plain.mock.calls.length, all.mock.calls.length]).toEqual([0, 1]);
});

describe('service hooks', () => {
  it('lets find hooks hide services in ranking order, past one that throws', async () => {
    const f = await startFramework();
    const viewer = await f.contextOf('viewer');
    for (const n of [1, 2]) f.context.registerService('s', {}, { n });
    const calls: unknown[] = [];
    f.context.registerService(ServiceFindHook, {
      find: (context, name, filter, all, references) =>
        void calls.push([context === viewer, name, filter, all, ids([...references])]),
    });
    f.context.registerService(
      ServiceFindHook,
      {
        find(_, __, ___, ____, references) {
          references.retain((reference) => reference.getProperty('n') !== 1);
          references.add([...references][0]!);
        },
      },
      { 'service.ranking': 1 },
    );
    expect(ids(viewer.getServiceReferences('s', '(n=*)'))).toEqual([2]);
    expect(calls).toEqual([[true, 's', '(n=*)', false, [2]]]);
    await delivered();
    expect(f.errors).toMatchObject([{ error: { name: 'UnsupportedOperationException' } }]);
    expect(ids(f.context.getServiceReferences('s'))).toEqual([1, 2]);
  });

  it('lets an event listener hook hide events from single listeners', async () => {
    const f = await startFramework();
    const context = await f.contextOf('a');
    f.context.registerService(ServiceEventListenerHook, {
      event: (_, listeners) => listeners.retain(({ filter }) => filter !== '(n=1)'),
    });
    const [hidden, told] = [vi.fn(), vi.fn()];
    context.addServiceListener(hidden, '(n=1)');
    context.addServiceListener(told, '(n>=1)');
    f.context.registerService('s', {}, { n: 1 });
    expect([hidden.mock.calls.length, told.mock.calls.length]).toEqual([0, 1]);
  });

  it('tells a listener hook of present, new and removed listeners', async () => {
    const f = await startFramework();
    const context = await f.contextOf('a');
    const listener = () => undefined;
    context.addServiceListener(listener, '(n=1)');
    const calls: string[] = [];
    const note = (verb: string) => (infos: readonly { context: unknown; filter?: string; isRemoved(): boolean }[]) =>
      infos.forEach((info) => info.context === context && calls.push(`${verb} ${info.filter} ${info.isRemoved()}`));
    f.context.registerService(ServiceListenerHook, { added: note('added'), removed: note('removed') });
    context.addServiceListener(listener, '(n=2)');
    await context.getBundle().stop();
    expect(calls).toEqual(['added (n=1) false', 'removed (n=1) true', 'added (n=2) false', 'removed (n=2) true']);
  });
});
