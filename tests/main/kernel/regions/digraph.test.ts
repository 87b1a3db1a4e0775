import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import {
  AdminPermission,
  BundleInstallHook,
  RegionFilter,
  RegionFilterBuilder,
  ServiceFindHook,
  Version,
} from '../../../../src';
import { audienceOf, routeOf } from '../../../../src/main/kernel/regions/search';
import { Topology } from '../../../../src/main/kernel/regions/topology';
import { bundleJar, temporaryFolder } from '../../../support/framework';
import { deny } from '../../../support/policy';
import { BUNDLE, everything, KERNEL, ofType, PACKAGE, startRegions, thrown } from './world';

const illegal = { name: 'IllegalArgumentException' };

it('refuses bad names, duplicates, self-edges and foreign regions, but no cycle', async () => {
  const { digraph, region } = await startRegions();
  for (const name of ['', ...[...':=\n*?,"\\'].map((character) => `a${character}b`)])
    expect(thrown(() => digraph().createRegion(name))).toMatchObject(illegal);
  const [a, b] = [region('a'), region('b')];
  a.connectRegion(b, everything);
  b.connectRegion(a, everything);
  for (const refused of [
    () => digraph().createRegion('a'),
    () => a.connectRegion(a, everything),
    () => a.connectRegion(b, everything),
  ])
    expect(thrown(refused)).toMatchObject(ofType('UNSUPPORTED_OPERATION'));
  expect(thrown(() => a.connectRegion(digraph().copy().getRegion('b')!, everything))).toMatchObject(illegal);
  expect(thrown(() => a.connectRegion(region('c'), { allowsBundle: () => true } as never))).toMatchObject(illegal);
  expect([...digraph()].map(String)).toEqual([KERNEL, 'a', 'b', 'c']);
});

it('keeps a bundle in one region, and removes a region without uninstalling', async () => {
  const { digraph, region, put, connect } = await startRegions();
  const bundle = await put('a', 'x');
  const [a, b] = [region('a'), region('b')];
  a.addBundle(bundle);
  expect(a.getBundle('x', Version.parse('1'))).toBe(bundle);
  expect(thrown(() => b.addBundle(bundle))).toMatchObject(ofType('INVALID_OPERATION'));
  b.removeBundle(bundle);
  expect(digraph().getRegion(bundle)).toBeUndefined();
  a.addBundle(bundle.getBundleId());

  expect(connect('a', 'b', { [PACKAGE]: ['(x=1)'] })).toBeUndefined();
  expect(connect('a', 'b')!.getSharingPolicy()).toEqual({ [PACKAGE]: ['(x=1)'] });
  connect('b', 'a');
  digraph().setDefaultRegion(a);
  digraph().removeRegion(a);
  expect([b.getEdges(), a.getBundleIds(), digraph().getDefaultRegion()]).toEqual([[], [], undefined]);
  expect(bundle.getState()).toBe('INSTALLED');
  expect(thrown(() => a.addBundle(bundle))).toMatchObject({ name: 'IllegalStateException' });
  b.connectRegion(a, everything);
  expect(digraph().getRegion('a')).toBe(a);
  digraph().replaceConnection(b, undefined, a);
  expect(b.getEdges()).toEqual([]);
});

it('visits a diamond twice, and follows only accepted edges with postEdgeTraverse', async () => {
  const { region, connect } = await startRegions();
  for (const [tail, head] of ['ab', 'ac', 'bd', 'cd', 'da']) connect(tail, head);
  connect('a', 'closed', {});
  const steps: string[] = [];
  region('a').visitSubgraph({
    visit: (visited) => steps.push(visited.getName()) > 0,
    preEdgeTraverse: (filter) => filter.isAllowed('any', {}),
    postEdgeTraverse: () => void steps.push('<'),
  });
  expect(steps.join('')).toBe('abd<<<cd<<<');
});

it('reads a policy as alternatives within each namespace', () => {
  const filter = new RegionFilterBuilder()
    .allow(PACKAGE, '(name=a)')
    .allow(PACKAGE, '(name=b)')
    .allow(RegionFilter.VISIBLE_SERVICE_NAMESPACE, '(objectClass=S)')
    .allow(RegionFilter.VISIBLE_ALL_NAMESPACE, `(${RegionFilter.VISIBLE_ALL_NAMESPACE_ATTRIBUTE}=acme.*)`)
    .allowAll('open')
    .build();
  expect(['a', 'b', 'c'].map((name) => filter.isAllowed(PACKAGE, { name }))).toEqual([true, true, false]);
  expect(['acme.x', 'open', 'other'].map((space) => filter.isAllowed(space, {}))).toEqual([true, true, false]);
  expect(filter.getSharingPolicy()['osgi.service']).toEqual(['(objectClass=S)']);
  expect(new RegionFilter(filter.getSharingPolicy()).getSharingPolicy()).toEqual(filter.getSharingPolicy());
  expect(new RegionFilter().isAllowed(PACKAGE, {})).toBe(false);
  expect(() => new RegionFilterBuilder().allow(PACKAGE, '(a=')).toThrow('Invalid filter');
});

it('replaces itself by its own copy at once, unless it has changed', async () => {
  const { f, digraph, region, put } = await startRegions();
  const bundle = await put('a', 'x');
  digraph().setDefaultRegion(region('a'));
  const copy = digraph().copy();
  expect(copy.getDefaultRegion()).toBeUndefined();
  copy.removeRegion(copy.getRegion('a')!);
  copy.createRegion('b').addBundle(bundle);
  await expect(copy.getRegion('b')!.installBundle('y', bundleJar('y'))).rejects.toMatchObject(
    ofType('INVALID_OPERATION'),
  );
  expect(String(digraph().getRegion(bundle))).toBe('a');
  expect(thrown(() => digraph().replace(copy.copy()))).toMatchObject(illegal);
  digraph().replace(copy);
  expect([digraph().getRegions().map(String), String(digraph().getRegion(bundle))]).toEqual([[KERNEL, 'b'], 'b']);
  await f.install('late');
  expect(thrown(() => digraph().replace(copy))).toMatchObject(ofType('INVALID_OPERATION'));
});

it('is stored, all but its default region, and takes in orphans at the next start', async () => {
  const { f, digraph, region, put, connect } = await startRegions({ 'org.osgi.framework.storage': temporaryFolder() });
  await put('a', 'kept');
  await (await put('a', 'gone')).uninstall();
  await put('b', 'orphan');
  connect('a', KERNEL, { [BUNDLE]: ['(id=0)'] });
  connect('a', 'b');
  digraph().removeRegion(region('b'));
  digraph().setDefaultRegion(region('a'));
  const earlier = digraph();
  await f.stop();
  await f.start();
  expect(
    digraph()
      .getRegions()
      .map((each) => [each.getName(), each.getBundleIds()]),
  ).toEqual([
    [KERNEL, [0, 3]],
    ['a', [1]],
  ]);
  expect(
    region('a')
      .getEdges()
      .map(({ filter }) => filter.getSharingPolicy()),
  ).toEqual([{ [BUNDLE]: ['(id=0)'] }]);
  expect(digraph().getDefaultRegion()).toBeUndefined();
  expect(() => earlier.createRegion('c')).toThrow('has stopped');
});

it('keeps no membership of an install that a later hook refuses or the store fails', async () => {
  const { f, region, put } = await startRegions({ 'org.osgi.framework.storage': temporaryFolder() });
  const refusing = f.context.registerService(BundleInstallHook, {
    install() {
      throw new Error('no');
    },
  });
  await expect(put('a', 'refused')).rejects.toMatchObject(ofType('REJECTED_BY_HOOK'));
  refusing.unregister();
  const { store } = f.kernel;
  const transaction = store.transaction.bind(store);
  vi.spyOn(store, 'transaction').mockImplementationOnce((work) =>
    transaction(() => {
      work();
      throw new Error('disk full');
    }),
  );
  await expect(put('a', 'lost')).rejects.toThrow('Nothing was installed');
  expect(region('a').getBundleIds()).toEqual([]);
  await f.stop();
  await f.start();
  const next = await f.install('next');
  expect([region('a').getBundleIds(), region(KERNEL).contains(next)]).toEqual([[], true]);
});

it('lets only a caller with AdminPermission change it', async () => {
  const { f, digraph, region, contextIn } = await startRegions();
  const caller = (await contextIn('a', 'caller')).getBundle();
  const [live, a, b] = [digraph(), region('a'), region('b')];
  const as = (code) => f.kernel.calls.enter(f.kernel.table.recordOf(caller), code);
  const changes = [
    () => live.createRegion('c'),
    () => a.connectRegion(b, everything),
    () => live.replaceConnection(a, undefined, b),
    () => live.setDefaultRegion(b),
    () => a.removeBundle(caller),
    () => b.addBundle(caller),
    () => live.replace(live.copy()),
    () => live.removeRegion(a),
  ];
  deny(f.kernel, caller, new AdminPermission());
  for (const change of changes) expect(thrown(() => as(change))).toMatchObject({ name: 'SecurityException' });
  await expect(as(() => b.installBundle('x', bundleJar('x')))).rejects.toMatchObject({ name: 'SecurityException' });
  f.kernel.security.policy.setRows([]);
  for (const change of changes) as(change);
  expect(live.getRegions().map(String)).toEqual([KERNEL, 'b', 'c']);
});

it('hooks into lookups only while it has something to hide, and gives its hooks to no bundle', async () => {
  const { f, digraph, region } = await startRegions();
  const hooked = () => f.context.getServiceReferences(ServiceFindHook).length;
  const context = await f.contextOf('x');
  expect(context.getService(context.getServiceReference(BundleInstallHook)!)).toEqual({});
  expect(hooked()).toBe(0);
  const a = region('a');
  expect(hooked()).toBe(1);
  digraph().removeRegion(a);
  expect(hooked()).toBe(0);
  region(KERNEL).removeBundle(context.getBundle());
  expect(hooked()).toBe(1);
  await context.getBundle().uninstall();
  expect(hooked()).toBe(0);
});

it('finds what trying every path finds, and asks each edge at most once', () => {
  const node = fc.constantFrom(...'abcdef');
  const property = fc.property(fc.array(fc.tuple(node, node, fc.boolean()), { maxLength: 20 }), node, (edges, home) => {
    let topology = [...'abcdef'].reduce((made, name) => made.with(name), new Topology());
    for (const [tail, head, open] of edges)
      if (tail !== head) topology = topology.withEdge(tail, new RegionFilter(open ? { x: ['(x=1)'] } : {}), head);
    const passes = (filter) => filter.isAllowed('x', { x: 1 });
    const reaches = (at, follows, path = []) =>
      at === home ||
      [...topology.from(at)].some(
        ([next, filter]) => !path.includes(next) && follows(filter) && reaches(next, follows, [...path, at]),
      );
    const asked = [];
    const audience = audienceOf(topology, home, (filter) => asked.push(filter) > 0 && passes(filter));
    expect(new Set(asked).size).toBe(asked.length);
    for (const viewer of 'abcdef') {
      const route = routeOf(topology, viewer, audience, passes);
      expect(audience.has(viewer)).toBe(reaches(viewer, passes));
      expect(route !== undefined).toBe(reaches(viewer, () => true));
      if (!route) continue;
      expect([viewer, ...route.map(({ to }) => to)]).toEqual([...route.map(({ from }) => from), home]);
      expect(route.every(({ allowed }) => allowed)).toBe(audience.has(viewer));
    }
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});
