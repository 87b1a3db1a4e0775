import { describe, expect, it } from 'vitest';
import {
  type EndpointDescription,
  type EndpointEvent,
  EndpointEventListener,
  EndpointListener,
  EndpointPermission,
  RemoteServiceAdmin,
  SecurityException,
} from '../../../../src/api';
import { delivered } from '../../../support/framework';
import { ALLOW_ALL, deny, setPolicy } from '../../../support/policy';
import { described, EXPORTED, type Node, PERMISSION, startNode, startPair } from './world';

const scoped = (scope?: string | string[]) => ({ 'endpoint.listener.scope': scope });

function listen(node: Node, names: string[], scope?: string | string[]) {
  const told: string[] = [];
  const note = (type: string, endpoint: EndpointDescription, filter: string) =>
    void told.push(`${type} ${endpoint.getProperty('n')} ${filter}`);
  const listener = {
    endpointChanged: ({ type, endpoint }: EndpointEvent, filter: string) => note(type, endpoint, filter),
    endpointAdded: note.bind(undefined, 'added'),
    endpointRemoved: note.bind(undefined, 'removed'),
  };
  return { told, registration: node.user.registerService(names, listener, scoped(scope)) };
}

/** A bundle's own Remote Service Admin, for the configuration type x. */
function foreignAdmin(node: Node) {
  const open = new Set<string>();
  const importService = (endpoint: EndpointDescription) => {
    open.add(endpoint.getId());
    return {
      getException() {},
      getImportReference: () => ({}),
      update: () => true,
      close: () => open.delete(endpoint.getId()),
    };
  };
  node.provider.registerService(RemoteServiceAdmin as string, { importService, exportService: () => [] });
  return open;
}

const xmlOf = (n: number) => `<?xml version="1.0" encoding="UTF-16"?>\r
<endpoint-descriptions xmlns="http://www.osgi.org/xmlns/rsa/v1.0.0"><endpoint-description>\r
  <property name="endpoint.id" value="x://${n}"/><property name="n" value="${n}"/>
  <property name="objectClass"><array><value>acme.Pump</value></array></property>
  <property name="service.imported.configs" value="x"/>
</endpoint-description></endpoint-descriptions>`;

describe('endpoint listeners', () => {
  it('hear each kind of change in their own way, with the first filter that matches', async () => {
    const { plant, office } = await startPair();
    const scope = ['(n=9)', '(N<=2)', '(n=1)'];
    const [modern, legacy, dual] = [
      [EndpointEventListener],
      [EndpointListener],
      [EndpointListener, EndpointEventListener],
    ].map((names) => listen(office, names, scope).told);
    const unscoped = listen(office, [EndpointEventListener]);
    const service = plant.offer({}, { ...EXPORTED, n: 1 });
    for (const n of [2, 3, 9]) service.setProperties({ ...EXPORTED, n });
    service.unregister();
    await delivered();
    expect(modern).toEqual([
      'ADDED 1 (N<=2)',
      'MODIFIED 2 (N<=2)',
      'MODIFIED_ENDMATCH 3 (N<=2)',
      'ADDED 9 (n=9)',
      'REMOVED 9 (n=9)',
    ]);
    expect(legacy).toEqual([
      'added 1 (N<=2)',
      'removed 1 (N<=2)',
      'added 2 (N<=2)',
      'removed 2 (N<=2)',
      'added 9 (n=9)',
      'removed 9 (n=9)',
    ]);
    expect(dual).toEqual(modern);
    expect(unscoped.told).toEqual([]);
  });

  it('are told of known endpoints on registering and on a new scope, if they may read them', async () => {
    const { plant, office } = await startPair();
    plant.offer({}, { ...EXPORTED, n: 1 });
    office.offer({}, { ...EXPORTED, n: 2 });
    await delivered();
    const local = `(endpoint.framework.uuid=${office.remote.identity.framework})`;
    const { told, registration } = listen(office, [EndpointEventListener], ['(broken', local]);
    registration.setProperties(scoped('(n=*)'));
    expect(told.splice(0)).toEqual([`ADDED 2 ${local}`, 'ADDED 1 (n=*)']);
    setPolicy(office.kernel, `deny { (${PERMISSION} "(n=1)" "read") } ${ALLOW_ALL}`);
    office.remote.review();
    expect(told).toEqual(['REMOVED 1 (n=*)']);
    await delivered();
    expect(office.errors.map(({ error }) => String(error))).toEqual([expect.stringContaining('(broken')]);
  });
});

describe('the topology manager', () => {
  it('follows a service that gains, changes and loses its export', async () => {
    const { plant, office } = await startPair();
    const service = plant.offer({}, {});
    const after = async (properties: Record<string, unknown>) => {
      service.setProperties(properties);
      await delivered();
      return office.user.getServiceReference('acme.Pump');
    };
    const proxy = await after(EXPORTED);
    expect(await after({ ...EXPORTED, size: 2 })).toBe(proxy);
    expect(proxy!.getProperty('size')).toBe(2);
    expect(await after({ 'service.exported.interfaces': 'acme.Typo' })).toBeUndefined();
    expect(plant.rows()).toMatchObject([{ state: 'failed', reason: expect.stringContaining('acme.Typo') }]);
    expect(await after(EXPORTED)).toBeDefined();
    expect(await after({})).toBeUndefined();
    expect(plant.rows()).toEqual([]);
  });

  it('keeps an endpoint until each source has removed it or stopped', async () => {
    const node = await startNode('office');
    const open = foreignAdmin(node);
    const [one, two, three] = [await node.contextOf('one'), await node.contextOf('two'), await node.contextOf('three')];
    const manager = (context: typeof one) =>
      node.get<EndpointListener & EndpointEventListener>(EndpointListener, context);
    manager(one).endpointAdded(described(), '');
    manager(one).endpointAdded(described(), '');
    manager(two).endpointChanged({ type: 'ADDED', endpoint: described() }, '');
    manager(three).endpointRemoved(described(), '');
    manager(one).endpointRemoved(described(), '');
    expect([...open]).toEqual(['x://1']);
    await two.getBundle().stop();
    expect([...open]).toEqual([]);
    deny(node.kernel, one.getBundle(), new EndpointPermission('*', 'import'));
    expect(() => manager(one).endpointAdded(described(), '')).toThrow(SecurityException);
  });
});

describe('Remote-Service files', () => {
  it('are found by folder and by name, skipped if missing or broken, and withdrawn at the stop', async () => {
    const node = await startNode('office');
    const open = foreignAdmin(node);
    const { told } = listen(node, [EndpointEventListener], '(n=*)');
    const context = await node.contextOf(
      'static',
      { 'Remote-Service': 'remote/, gone.xml;x=y, "/two, too.xml"' },
      {
        'remote/1.xml': Buffer.from(`\ufeff${xmlOf(1)}`, 'utf16le'),
        'remote/bad.xml': '<a',
        'remote/3.txt': xmlOf(3),
        'two, too.xml': xmlOf(2),
      },
    );
    await delivered();
    expect([...open]).toEqual(['x://1', 'x://2']);
    expect(node.errors.map(({ error }) => String(error))).toEqual([
      expect.stringContaining('remote/bad.xml'),
      expect.stringContaining('gone.xml'),
    ]);
    await context.getBundle().stop();
    expect(told).toEqual(['ADDED 1 (n=*)', 'ADDED 2 (n=*)', 'REMOVED 1 (n=*)', 'REMOVED 2 (n=*)']);
    expect([...open]).toEqual([]);
  });

  it('count only while their bundle may import what they describe', async () => {
    const node = await startNode('office');
    const bundle = await node.install('static', { 'Remote-Service': 'a.xml' }, { 'a.xml': xmlOf(1) });
    deny(node.kernel, bundle, new EndpointPermission('*', 'import'));
    await bundle.start();
    expect(node.rows()).toMatchObject([{ state: 'denied', bundleId: bundle.getBundleId() }]);
    setPolicy(node.kernel, ALLOW_ALL);
    node.remote.review();
    expect(node.rows()).toMatchObject([{ state: 'failed', reason: expect.stringContaining('configuration type x') }]);
    expect([...foreignAdmin(node)]).toEqual(['x://1']);
  });
});
