import { describe, expect, it } from 'vitest';
import {
  EndpointDescription,
  EndpointPermission,
  IllegalArgumentException,
  IllegalStateException,
  RemoteServiceAdmin,
  SecurityException,
} from '../../../../src/api';
import { delivered } from '../../../support/framework';
import { ALLOW_ALL, at, deny, setPolicy } from '../../../support/policy';
import { described, EXPORTED, type Node, PERMISSION, startNode, startPair } from './world';

const endpointOf = ({ admin }: Node) => admin.getExportedServices()[0]!.getExportedEndpoint()!;
const changed = (endpoint: EndpointDescription, more: object) =>
  new EndpointDescription({ ...endpoint.getProperties(), ...more });

describe('exporting', () => {
  it('lets overrides win in any case, except over the identity, and omits private properties', async () => {
    const node = await startNode('plant');
    const context = await node.contextOf('pumps', { 'Export-Package': 'acme;version=1.4' });
    const reference = context
      .registerService(['acme.Pump', 'acme.Local'], {}, { size: 1, '.key': 'k', code() {} })
      .getReference();
    node.admin.exportService(reference, {
      'SERVICE.exported.interfaces': 'acme.Pump',
      SIZE: 2,
      OBJECTCLASS: ['x'],
      'service.id': 999,
    });
    expect(endpointOf(node).getProperties()).toEqual({
      objectClass: ['acme.Pump'],
      SIZE: 2,
      'endpoint.id': 'mortise://plant/pumps/acme.Pump',
      'endpoint.service.id': reference.getProperty('service.id'),
      'endpoint.framework.uuid': node.context.getProperty('org.osgi.framework.uuid'),
      'endpoint.package.version.acme': '1.4.0',
      'service.imported': 'true',
      'service.imported.configs': ['mortise.link'],
      'service.intents': ['osgi.basic', 'osgi.async'],
    });
    expect(node.heard()).toEqual(['EXPORT_REGISTRATION', 'EXPORT_WARNING']);
  });

  it('needs interfaces of the service, and supported types and intents', async () => {
    const node = await startNode('plant');
    const reference = node.offer({}, { 'service.intents': 'metric' }, ['acme.Pump', 'acme.Valve']).getReference();
    const exported = (more: object) => node.admin.exportService(reference, { ...EXPORTED, ...more });
    expect(() => node.admin.exportService(reference)).toThrow(IllegalArgumentException);
    expect(() => exported({ 'service.exported.interfaces': ['acme.Other'] })).toThrow(IllegalArgumentException);
    expect(() => node.admin.exportService({ ...reference } as never, EXPORTED)).toThrow(IllegalArgumentException);
    for (const key of ['configs', 'intents', 'intents.extra'])
      expect(exported({ [`service.exported.${key}`]: 'odd' })).toEqual([]);
    expect(
      exported({
        'service.exported.configs': ['odd', 'mortise.link'],
        'service.exported.intents.extra': ['osgi.async', 'metric'],
      }),
    ).toHaveLength(1);
    expect(endpointOf(node).getInterfaces()).toEqual(['acme.Pump', 'acme.Valve']);
  });

  it('shares an endpoint until the last registration is closed', async () => {
    const { plant, office } = await startPair();
    const reference = plant.offer({}, {}).getReference();
    const [first, second] = [1, 2].map(() => plant.admin.exportService(reference, EXPORTED)[0]!);
    const held = first!.getExportReference()!;
    expect(second!.getExportReference()!.getExportedEndpoint()).toBe(held.getExportedEndpoint());
    first!.close();
    first!.close();
    await delivered();
    expect(office.get('acme.Pump')).toBeDefined();
    expect([
      first!.getExportReference(),
      first!.getException(),
      held.getExportedService(),
      held.getExportedEndpoint(),
    ]).toEqual(Array(4).fill(undefined));
    expect(() => first!.update()).toThrow(IllegalStateException);
    second![Symbol.dispose]();
    await delivered();
    expect(office.get('acme.Pump')).toBeUndefined();
    expect(reference.getUsingBundles()).toEqual([]);
    expect(plant.heard()).toEqual([
      'EXPORT_REGISTRATION',
      'EXPORT_REGISTRATION',
      'EXPORT_UNREGISTRATION',
      'EXPORT_UNREGISTRATION',
    ]);
  });

  it('updates from the service, with the latest overrides', async () => {
    const node = await startNode('plant');
    const service = node.offer({}, { size: 1 });
    const [registration] = node.admin.exportService(service.getReference(), { ...EXPORTED, tag: 'a' });
    registration!.update({ ...EXPORTED, tag: 'b' });
    service.setProperties({ size: 2 });
    expect(registration!.update()!.getProperties()).toMatchObject({ size: 2, tag: 'b' });
    expect(registration!.update({})).toBeUndefined();
    expect(registration!.getException()).toBeInstanceOf(IllegalArgumentException);
    expect(endpointOf(node).getProperty('tag')).toBe('b');
    service.unregister();
    expect(node.heard()).toEqual([
      'EXPORT_REGISTRATION',
      'EXPORT_UPDATE',
      'EXPORT_UPDATE',
      'EXPORT_ERROR',
      'EXPORT_UNREGISTRATION',
    ]);
  });

  it('reports a failure through the registration, listeners and Event Admin', async () => {
    const node = await startNode('plant');
    const reference = node.offer({}, { 'osgi.basic.timeout': 'soon' }).getReference();
    const [registration] = node.admin.exportService(reference, EXPORTED);
    const exception = registration!.getException()!;
    expect(() => registration!.getExportReference()).toThrow(IllegalStateException);
    expect(node.events).toMatchObject([{ type: 'EXPORT_ERROR', exception, source: node.framework }]);
    expect(node.posted).toEqual([
      [
        'org/osgi/service/remoteserviceadmin/EXPORT_ERROR',
        {
          event: node.events[0],
          timestamp: 0,
          bundle: node.framework,
          'bundle.id': 0,
          'bundle.symbolicname': node.framework.getSymbolicName(),
          'bundle.version': node.framework.getVersion(),
          'bundle.signer': [],
          'endpoint.id': 'mortise://plant/provider/acme.Pump',
          'endpoint.service.id': reference.getProperty('service.id'),
          'endpoint.framework.uuid': node.remote.identity.framework,
          objectClass: ['acme.Pump'],
          'service.imported.configs': ['mortise.link'],
          exception,
          cause: exception,
          'exception.class': 'IllegalArgumentException',
          'exception.message': expect.stringContaining('osgi.basic.timeout'),
        },
      ],
    ]);
    expect(node.admin.getExportedServices()).toEqual([]);
    registration!.close();
    expect(registration!.getException()).toBeUndefined();
  });
});

describe('importing', () => {
  it('shares a proxy, updates it, and closes with the release of the admin service', async () => {
    const node = await startNode('plant');
    node.offer({ twice: (n: number) => 2 * n });
    const endpoint = endpointOf(node);
    node.heard();
    const [first, second] = [1, 2].map(() => node.admin.importService(endpoint)!);
    const proxy = first!.getImportReference()!.getImportedService()!;
    expect(second!.getImportReference()!.getImportedService()).toBe(proxy);
    expect(await (node.user.getService(proxy) as { twice(n: number): Promise<number> }).twice(4)).toBe(8);

    expect(first!.update(changed(endpoint, { size: 3 }))).toBe(true);
    expect(proxy.getProperty('size')).toBe(3);
    expect(() => first!.update(changed(endpoint, { 'endpoint.id': 'other' }))).toThrow(IllegalArgumentException);
    expect(first!.update(changed(endpoint, { objectClass: ['acme.Other'] }))).toBe(false);
    first!.close();
    expect(first!.getImportReference()).toBeUndefined();
    expect(() => first!.update(endpoint)).toThrow(IllegalStateException);
    expect(node.admin.getImportedEndpoints()).toHaveLength(1);

    const [own] = node.admin.exportService(node.offer({}, {}).getReference(), EXPORTED);
    node.user.ungetService(node.user.getServiceReference(RemoteServiceAdmin)!);
    expect([proxy.getBundle(), own!.getExportReference()]).toEqual([undefined, undefined]);
    expect(
      node
        .heard()
        .filter((type) => type.startsWith('IMPORT'))
        .join()
        .replaceAll('IMPORT_', ''),
    ).toBe('REGISTRATION,REGISTRATION,UPDATE,ERROR,UNREGISTRATION,UNREGISTRATION');
    expect(node.remote.exports.endpoints.size).toBe(1);
  });

  it('gives nothing for a foreign type, and a failed registration for an endpoint that is not offered', async () => {
    const node = await startNode('office');
    expect(node.admin.importService(described())).toBeUndefined();
    const registration = node.admin.importService(described({ 'service.imported.configs': 'mortise.link' }))!;
    expect(registration.getException()?.message).toContain('No linked runtime');
    expect(() => registration.getImportReference()).toThrow(IllegalStateException);
    expect(node.heard()).toEqual(['IMPORT_ERROR']);
  });
});

describe('EndpointPermission', () => {
  it('is asked of the bundle that registered the service, again whenever the policy changes', async () => {
    const { plant, office } = await startPair();
    const forbid = () => deny(plant.kernel, plant.provider.getBundle(), new EndpointPermission('*', 'export'));
    const review = () => (plant.remote.review(), delivered());
    forbid();
    plant.offer({ run: () => 1 });
    plant.offer({});
    expect(plant.rows()).toMatchObject([{ state: 'denied' }, { state: 'denied' }]);
    setPolicy(plant.kernel, ALLOW_ALL);
    await review();
    const proxy = office.get('acme.Pump');
    expect(await proxy.run!()).toBe(1);
    forbid();
    await expect(proxy.run!()).rejects.toThrow('is denied');
    await review();
    expect(office.rows()).toEqual([]);
    expect(plant.kernel.security.denials.total).toBeGreaterThan(0);
  });

  it('is asked of the bundle that uses the admin service', async () => {
    const node = await startNode('plant');
    const reference = node.offer().getReference();
    const endpoint = endpointOf(node);
    deny(node.kernel, node.user.getBundle(), new EndpointPermission('*', 'import,export'));
    expect(() => node.admin.exportService(reference)).toThrow(SecurityException);
    expect(() => node.admin.importService(endpoint)).toThrow(SecurityException);
  });

  it('is asked of each bundle that calls an import, about what the peer really offers', async () => {
    const { plant, office } = await startPair();
    plant.offer({ run: () => 1 }, { ...EXPORTED, 'mortise.link': 'trusted' });
    await delivered();
    const endpoint = office.admin.getImportedEndpoints()[0]!.getImportedEndpoint()!;
    setPolicy(office.kernel, `deny { ${at('user')} (${PERMISSION} "(mortise.link=plant)" "import") } ${ALLOW_ALL}`);
    await expect(office.get('acme.Pump').run!()).rejects.toThrow(SecurityException);
    expect(await office.get('acme.Pump', office.provider).run!()).toBe(1);
    expect(() => office.admin.importService(changed(endpoint, { 'mortise.link': 'trusted' }))).toThrow(
      SecurityException,
    );
    expect(office.rows()).toMatchObject([{ state: 'denied', traffic: [{ denied: true }, { calls: 1, errors: 0 }] }]);
    setPolicy(office.kernel, ALLOW_ALL);
    expect(office.rows()).toMatchObject([{ state: 'active' }]);
  });

  it('hides what a bundle may not read, and knows <<LOCAL>>', async () => {
    const { plant, office } = await startPair();
    const local = `(${PERMISSION} "(endpoint.framework.uuid=<<LOCAL>>)" "read")`;
    setPolicy(office.kernel, `allow { ${local} } deny { ${at('user')} (${PERMISSION} "*" "read") } ${ALLOW_ALL}`);
    plant.offer();
    office.offer();
    await delivered();
    expect(office.remote.imports.proxies.size).toBe(1);
    expect([office.admin.getExportedServices().length, office.admin.getImportedEndpoints().length]).toEqual([1, 0]);
    expect(office.heard()).toEqual(['EXPORT_REGISTRATION']);
  });
});
