import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as api from '../../../src/api';
import { attempt, pieces, seeded } from '../../support/permissions';

const { createPermission, describePermission, PERMISSION_TYPES, PermissionCollection, PermissionInfo } = api;
const info = (short: string, name?: string, actions?: string) =>
  new PermissionInfo(PERMISSION_TYPES.find(({ shortName }) => shortName === short)!.type, name, actions);
const make = (short: string, name?: string, actions?: string) => createPermission(info(short, name, actions));

describe('actions', () => {
  it.each([
    ['Admin', '*', 'WEAVE, class', 'class,resolve,weave'],
    ['Bundle', 'a', 'fragment,provide', 'provide,require,fragment'],
    ['Package', 'a', 'export', 'exportonly,import'],
    ['Capability', 'a', 'provide,require', 'require,provide'],
    ['Configuration', '*', 'attribute,configure', 'configure,attribute'],
    ['UserAdmin', 'a', 'changeproperty,changecredential', 'changeCredential,changeProperty'],
    ['UserAdmin', 'admin', undefined, ''],
    ['Monitor', 'a/b', 'STARTJOB:060, read', 'read,startjob:60'],
    ['Endpoint', '*', 'export', 'read,export'],
    ['DeploymentAdmin', '(name=a)', '*', 'cancel,install,list,metadata,uninstall,uninstall_forced'],
    ['DeploymentCustomizer', '(name=a)', '*', 'privatearea'],
    ['File', 'a', 'delete,readLink,execute', 'execute,delete,readlink'],
    ['Socket', '*', 'accept,connect', 'connect,accept,resolve'],
  ])('%s %s %s', (type, name, actions, canonical) => {
    expect(make(type, name, actions).actions).toBe(canonical);
  });

  it.each([
    ['Service', 'a', 'get,', 'action is missing'],
    ['Service', 'a', '*', 'not an action'],
    ['Service', '(a=b)', 'register', 'get alone'],
    ['Package', undefined, undefined, 'action is missing'],
    ['Admin', 'com.acme', '*', 'Invalid filter'],
    ['UserAdmin', 'admin', 'getCredential', 'reserved'],
    ['Monitor', '*', 'read', 'not the path'],
    ['Monitor', 'a/b', 'startjob,startjob:5', 'repeated'],
    ['DeploymentCustomizer', '(signer=-)', '*', 'no attribute'],
    ['Socket', 'a.*', 'connect', 'not a host'],
    ['Socket', 'https://example.com', 'connect', 'not a port'],
    ['Socket', 'a:90-80', 'connect', 'not a port'],
  ])('refuses %s %s %s', (type, name, actions, cause) => {
    expect(() => make(type, name, actions)).toThrow(cause);
  });
});

describe('names', () => {
  // prettier-ignore
  it.each([
    ['Property', 'read', 'a.*', ['a.b', 'a.b.c', 'a.*'], ['a', 'ab', '*']],
    ['Wire', 'produce', 'a*', ['a*'], ['ab']],
    ['Topic', 'publish', 'a/*', ['a/b/c', 'a/*'], ['a', 'ab/c']],
    ['Configuration', 'target', '?a*z', ['?az', '?a.b.z'], ['?ab', 'xaz']],
    ['Service', 'get', '(objectClass=a.*)', ['a.B'], ['b.B', '(objectClass=a.*)']],
    ['Admin', 'class', '(!(id=0))', [], ['*']],
    ['Monitor', 'read', 'a*/queue*', ['ab/queue', 'ab*/queue.*'], ['*/queue', 'a/q']],
    ['DeploymentAdmin', 'list', '(name=a.*)', ['(name=a.b)', '(name=a.*)'], ['(name=*)', '(|(name=a.b)(name=c))']],
    ['File', 'read', '/data/-', ['/data/a/b', '/data/*', '/x/../data/a'], ['/data', '/database', '/data/../a', '<<ALL FILES>>']],
    ['File', 'read', '/data/*', ['/data/a', '//data/./a/'], ['/data/a/b', '/data/-', '/DATA/a', 'data/a']],
    ['File', 'read', '-', ['a/b'], ['../a', '/a']],
    ['File', 'read', 'C:\\Data\\-', ['c:/data/a', '\\\\?\\C:\\DATA\\a'], ['D:\\Data\\a', 'C:\\Data\\..\\a']],
    ['File', 'read', '\\\\host\\share\\*', ['\\\\?\\UNC\\HOST\\share\\a'], ['\\\\host\\other\\a']],
    ['Socket', 'connect', '*.example.com:80-90', ['A.b.example.com.:80', '*.a.example.com:90'], ['example.com:80', 'badexample.com:80', 'a.example.com:91', 'a.example.com']],
    ['Socket', 'connect', '192.0.2.1', ['0xc0.0.2.1:1', '[::ffff:192.0.2.1]'], ['192.0.2.10', '*']],
    ['Socket', 'connect', '[2001:db8::1]:1024-', ['2001:DB8:0:0:0:0:0:1:2000'], ['[2001:db8::1]:80']],
  ])('%s %s %s', (type, actions, name, covered, others) => {
    const granted = make(type, name, actions);
    expect([...covered, ...others].filter((other) => granted.implies(make(type, other, actions)))).toEqual(covered);
  });

  it('lets a job sample no faster than its grant', () => {
    const asks = ['startjob:10', 'startjob:60', 'startjob:9', 'startjob'].map((it) => make('Monitor', 'a/b', it));
    expect(asks.map((ask) => make('Monitor', '*/*', 'startjob:10').implies(ask))).toEqual([true, true, false, false]);
  });

  it('does not join port ranges, as Java does not', () => {
    const both = new PermissionCollection(['a:80-90', 'a:91-100'].map((name) => make('Socket', name, 'connect')));
    const answers = ['a:90', 'a:91', 'a:85-90', 'a:85-95'].map((name) => both.implies(make('Socket', name, 'connect')));
    expect(answers).toEqual([true, true, true, false]);
  });

  it('ignores ports for a look-up', () => {
    expect(make('Socket', 'a:80', 'connect').implies(make('Socket', 'a', 'resolve'))).toBe(true);
  });

  it('keeps the management of roles apart from their properties', () => {
    expect(make('UserAdmin', '*', 'changeProperty').implies(make('UserAdmin', 'admin'))).toBe(false);
    expect(make('UserAdmin', 'admin').implies(make('UserAdmin', 'admin'))).toBe(true);
  });

  it.each([
    ['-', '/store/7', '/store/7/-'],
    ['logs\\*', 'C:\\store', 'C:\\store\\logs\\*'],
    ['', '/store/7/', '/store/7'],
    ['/etc/a', '/store', '/etc/a'],
    ['<<ALL FILES>>', '/store', '<<ALL FILES>>'],
    ['.', '/store/-', '.'],
  ])('resolves the file %j against %s', (name, base, resolved) => {
    expect(new api.FilePermission(name, 'read').resolveAgainst(base).name).toBe(resolved);
  });

  it('makes and describes a permission from any arguments, or refuses them', () => {
    const name = pieces('*', 'a', '.', '/', '-', ':', '(name=', ')', '\\', ' ', '[', '1');
    const sound = fc.property(fc.constantFrom(...PERMISSION_TYPES), name, fc.nat(), (type, text, pick) => {
      const given = new PermissionInfo(type.type, text, type.actions[pick % (type.actions.length + 1)]);
      const made = attempt(() => createPermission(given));
      expect(describePermission(given).risk === 'none').toBe(!made);
      if (made) expect(createPermission(PermissionInfo.parse(String(made))).equals(made)).toBe(true);
    });
    fc.assert(sound, { ...seeded, numRuns: 2000 });
  });
});

describe('collections', () => {
  it('unites the actions of the entries that cover a request', () => {
    const granted = new PermissionCollection([make('File', '/a/-', 'read'), make('File', '/a/b/*', 'write')]);
    expect(granted.implies(make('File', '/a/b/c', 'read,write'))).toBe(true);
    expect(granted.implies(make('File', '/a/c', 'read,write'))).toBe(false);
    expect(granted.implies(make('Property', '/a/c', 'read'))).toBe(false);
  });

  it('keeps an unknown type, which only AllPermission implies', () => {
    const unknown = createPermission(PermissionInfo.parse('(com.acme.P "a" "")'));
    expect(String(unknown.info)).toBe('(com.acme.P "a" "")');
    expect([...new PermissionCollection([unknown])]).toEqual([unknown]);
    expect(new PermissionCollection([unknown]).implies(unknown)).toBe(false);
    expect(new PermissionCollection([make('All')]).implies(unknown)).toBe(true);
  });

  it("asks a bundle's own type about that type alone", () => {
    class Door extends api.CustomPermission {
      floor = 1;
    }
    class Greedy extends api.CustomPermission {
      implies = () => true;
      get cacheKey() {
        return make('All').cacheKey;
      }
    }
    const greedy = new Greedy('com.acme.Greedy');
    const granted = new PermissionCollection([new Door('com.acme.Door', 'hall.*', 'open, close'), greedy]);
    expect(granted.implies(new Door('com.acme.Door', 'hall.east', 'OPEN'))).toBe(true);
    expect(granted.implies(new Door('com.acme.Door', 'hall.east', 'lock'))).toBe(false);
    expect(granted.implies(greedy)).toBe(true);
    expect(granted.implies(make('File', '/a', 'read'))).toBe(false);
    expect(greedy.cacheKey).toBeUndefined();
    expect(Reflect.set(greedy, 'type', 'com.acme.Door')).toBe(false);
    expect(() => new Greedy('java.io.FilePermission')).toThrow('built-in');
  });
});

describe('sharing between bundles', () => {
  it.each(PERMISSION_TYPES)('$shortName is frozen and final', ({ shortName, example, actions }) => {
    const Type = api[`${shortName}Permission`];
    expect([Type, Type.prototype, new Type(example, actions[0])].every(Object.isFrozen)).toBe(true);
    expect(() => new (class extends Type {})(example, actions[0])).toThrow('cannot be extended');
    for (const odd of [7, {}, [], Symbol()]) attempt(() => new Type(odd, actions[0]));
  });

  it('is not fooled by what only poses as a permission', () => {
    for (const posing of [Object.create(api.AllPermission.prototype), new Proxy(make('All'), {}), null]) {
      expect(api.Permission.is(posing)).toBe(false);
      expect(make('All').implies(posing)).toBe(false);
      expect(() => new PermissionCollection([posing])).toThrow('not a permission');
    }
    expect(() => Reflect.construct(api.Permission, [{}], api.AllPermission)).toThrow('cannot be extended');
  });
});

describe('plain words', () => {
  // prettier-ignore
  it.each([
    ['All', undefined, undefined, 'Do anything, without limit', 'critical'],
    ['File', '/data/-', 'read', 'Read files under /data', 'medium'],
    ['File', '-', 'read,write,delete', 'Read, write and delete files under its own data folder', 'low'],
    ['File', '../*', 'write', 'Write files directly in ..', 'high'],
    ['File', '/-', 'write', 'Write files under /', 'critical'],
    ['Socket', '*.example.com:443', 'connect', 'Connect to any host under example.com on port 443', 'medium'],
    ['Service', 'com.acme.Greeter', 'get', 'Use the service com.acme.Greeter', 'low'],
    ['Service', 'org.osgi.*', 'register', 'Offer services under org.osgi', 'high'],
    ['Admin', '(name=com.acme.*)', 'execute', 'Start and stop bundles named com.acme.*', 'high'],
    ['Admin', undefined, undefined, 'Fully control all bundles', 'critical'],
    ['Topic', 'a/*', 'subscribe', 'Receive events on topics under a', 'low'],
    ['Monitor', 'a/b', 'startjob:5', 'Watch the status variable a/b, sampling at most every 5 s', 'low'],
    ['File', 'a', 'fly', 'Nothing, since this permission is invalid. "fly" is not an action of this type.', 'none'],
  ])('%s %s %s', (type, name, actions, text, risk) => {
    expect(describePermission(info(type, name, actions))).toEqual({ text, risk });
  });
});
