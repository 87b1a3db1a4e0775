import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as api from '../../../src/api';
import { attempt, pieces, seeded } from '../../support/permissions';

const bundle = { id: 5, location: 'file:door.jar', name: 'com.acme.door', signers: [['CN=Build,O=ACME', 'CN=Root']] };
const properties = { Size: 3, name: 'own', version: api.Version.parse('1.10.0') };
const endpoint = (uuid: string) => ({
  properties: { 'endpoint.id': 'e', 'Endpoint.Framework.UUID': uuid },
  localFrameworkUuid: 'here',
});

describe('requests about a subject', () => {
  // prettier-ignore
  it.each([
    ['Admin', bundle, 'execute', ['*', '(id>=5)', '(location=file:*)', '(signer=\\*,o=acme;-)'], ['(id>=10)', '(ID=5)', '(signer=cn=Root)', '(signer=junk)']],
    ['Admin', { id: 6, location: 'x' }, 'execute', ['(!(signer=*))'], ['(signer=-)', '(name=*)']],
    ['Adapt', { adaptClass: 'a.Wiring', bundle }, 'adapt', ['(&(adaptClass=a.*)(id=5))'], ['(adaptClass=b)']],
    ['Package', { name: 'a.b', exporter: bundle }, 'import', ['a.*', '(&(package.name=a.b)(name=com.*))'], ['a', '(id=6)']],
    ['Service', { names: ['a.A', 'b.B'], properties, registrant: bundle }, 'get', ['b.*', '(objectclass=b.B)', '(size=3)', '(@name=own)', '(name=com.*)', '(version>=1.9)'], ['c.*', '(name=own)']],
    ['Capability', { namespace: 'a.b', attributes: properties, provider: bundle }, 'require', ['a.b', '(capability.namespace=a.*)', '(Size=3)', '(@name=own)'], ['(size=3)', '(name=own)']],
    ['Endpoint', endpoint('here'), 'export', ['(endpoint.framework.uuid=<<LOCAL>>)', '(endpoint.framework.uuid=here)'], ['(endpoint.id=f)']],
    ['Endpoint', endpoint('there'), 'import', ['*'], ['(endpoint.framework.uuid=<<LOCAL>>)']],
    ['Endpoint', endpoint('<<LOCAL>>'), 'import', ['*'], ['(endpoint.framework.uuid=<<LOCAL>>)']],
    ['DeploymentAdmin', bundle, 'install', ['(&(name=com.*)(signer=-;cn=Root))'], ['(signer=cn=Root)']],
    ['DeploymentCustomizer', { name: 'a.b' }, 'privatearea', ['(name=a.*)'], ['(name=a)']],
    ['File', { path: '/data/-' }, 'read', ['/data/*'], ['/data']],
    ['Socket', { host: '::1', port: 80 }, 'connect', ['[0::1]:80', '*'], ['[::1]:81', 'localhost']],
  ])('%s, case %#', (type, subject, actions, covering, others) => {
    const Type = api[`${type}Permission`];
    const request = new Type(subject, actions);
    expect([...covering, ...others].filter((name) => new Type(name, actions).implies(request))).toEqual(covering);
    expect(request.implies(request)).toBe(false);
    expect(() => new api.PermissionCollection([request])).toThrow('cannot be granted');
  });

  it('does not let a service property stand in for its signer', () => {
    const registrant = { id: 6, location: 'x' };
    const request = new api.ServicePermission({ names: ['a'], properties: { signer: 'cn=Root' }, registrant }, 'get');
    expect(new api.ServicePermission('(signer=cn=Root)', 'get').implies(request)).toBe(false);
    expect(new api.ServicePermission('(@signer=cn=Root)', 'get').implies(request)).toBe(true);
  });

  it('keeps the subject as it was when asked', () => {
    const tags = ['a'];
    const request = new api.ServicePermission({ names: ['a'], properties: { tags } }, 'get');
    tags[0] = 'b';
    expect(new api.ServicePermission('(tags=a)', 'get').implies(request)).toBe(true);
  });

  it('has equal cache keys for equal subjects only', () => {
    const key = (size: unknown, registrant = bundle) =>
      new api.ServicePermission({ names: ['a'], properties: { size }, registrant }, 'get').cacheKey;
    const sizes = [1, '1', 1n, [1], ['1', '1'], ['1,1'], true, undefined, {}, api.Version.parse('1')];
    const keys = [...sizes.map((size) => key(size)), key(1, { ...bundle, signers: [] })];
    expect(new Set(keys).size).toBe(keys.length);
    expect(key([1], structuredClone(bundle))).toBe(key([1]));
    const file = (name: string | api.FileSubject) => new api.FilePermission(name, 'read').cacheKey;
    expect(file('/a/-')).not.toBe(file({ path: '/a/-' }));
  });
});

describe('smallestGrant', () => {
  it.each([
    [
      new api.AdminPermission({ ...bundle, location: 'a(*)' }, 'metadata'),
      '(&(name=com.acme.door)(location=a\\(\\*\\)))',
    ],
    [new api.PackagePermission({ name: 'a.b', exporter: bundle }, 'import'), 'a.b'],
    [new api.ServicePermission({ names: ['*'], properties }, 'get'), '(objectClass=\\*)'],
    [new api.FilePermission({ path: '/a/../b/c' }, 'read'), '/b/c'],
    [new api.FilePermission({ path: '/a/-' }, 'read'), '/a/*'],
    [new api.FilePermission({ path: '<<ALL FILES>>' }, 'read'), './<<ALL FILES>>'],
    [new api.SocketPermission({ host: 'Example.com', port: 443 }, 'connect'), 'example.com:443'],
  ])('names no more than it must: %s', (request, name) => {
    expect(api.smallestGrant(request).name).toBe(name);
  });

  it('refuses a filter, which asks for nothing', () => {
    expect(() => api.smallestGrant(new api.AdminPermission('(id=1)'))).toThrow('not asked for');
  });

  const subjects = {
    Admin: (a, b) => ({ id: 1, location: a, name: b }),
    Adapt: (a, b) => ({ adaptClass: a, bundle: { id: 1, location: b } }),
    Package: (name) => ({ name, exporter: bundle }),
    Service: (a, b) => ({ names: [a, b], properties }),
    Capability: (namespace) => ({ namespace, attributes: properties, provider: bundle }),
    Endpoint: (id) => ({ properties: { 'endpoint.id': id } }),
    DeploymentAdmin: (name) => ({ name }),
    DeploymentCustomizer: (name) => ({ name }),
    File: (path) => ({ path }),
    Socket: (host, b) => ({ host, port: b.length }),
    Monitor: (a, b) => `a${a.slice(0, 1)}/b${b.slice(0, 1)}`,
  };
  const text = pieces('a', 'a', '*', '.', '/', '-', '(', ')', '\\', '"', ' ', '\n', 'C:', '1', '=');

  it.each(api.PERMISSION_TYPES)('implies any $shortName request after encoding', ({ shortName, actions }) => {
    let asked = 0;
    const implied = fc.property(text, text, fc.nat(), fc.boolean(), (a, b, pick, plain) => {
      const subject = plain ? a : (subjects[shortName]?.(a, b) ?? a);
      const request = attempt(() => new api[`${shortName}Permission`](subject, actions[pick % actions.length]));
      if (!request || (plain && a.trim().startsWith('('))) return;
      asked++;
      const grant = api.PermissionInfo.parse(String(api.smallestGrant(request)));
      expect(api.createPermission(grant).implies(request)).toBe(true);
    });
    fc.assert(implied, seeded);
    expect(asked).toBeGreaterThan(20);
  });
});
