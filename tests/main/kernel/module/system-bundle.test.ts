import { describe, expect, it } from 'vitest';
import { Filter } from '../../../../src/api';
import { HeaderMap } from '../../../../src/main/kernel/module/headers';
import {
  buildSystemRevision,
  foreignSystemHeaders,
  systemHeaders,
  systemWiring,
} from '../../../../src/main/kernel/module/system-bundle';

function offers(headers: HeaderMap, namespace: string, filter: string): boolean {
  return systemWiring(buildSystemRevision(headers)).capabilities.some(
    (capability) => capability.namespace === namespace && Filter.parse(filter).matchCase(capability.attributes),
  );
}
const exports = (headers: HeaderMap, name: string) =>
  offers(headers, 'osgi.wiring.package', `(osgi.wiring.package=${name})`);
const runs = (headers: HeaderMap, version: string) =>
  offers(headers, 'osgi.ee', `(&(osgi.ee=JavaSE)(version=${version}))`);
const java = (release: string) => systemHeaders({ 'mortise.java.profile': release });

describe('the system bundle', () => {
  it('is bundle 0, answers to system.bundle, and exports the API and Core 8', () => {
    const headers = systemHeaders({});
    expect(buildSystemRevision(headers)).toMatchObject({
      bundleId: 0,
      symbolicName: 'mortise.framework',
      requirements: [],
    });
    expect(offers(headers, 'osgi.wiring.host', '(osgi.wiring.host=system.bundle)')).toBe(true);
    expect(offers(headers, 'osgi.wiring.bundle', '(osgi.wiring.bundle=org.eclipse.osgi)')).toBe(false);
    expect(exports(headers, 'mortise')).toBe(true);
    expect(offers(headers, 'osgi.wiring.package', '(&(osgi.wiring.package=org.osgi.framework)(version=1.10))')).toBe(
      true,
    );
    expect([runs(headers, '17'), runs(headers, '21')]).toEqual([true, false]);
  });

  it.each([
    ['javax.xml.bind', [true, false, false]],
    ['java.net.http', [false, true, true]],
    ['java.rmi.activation', [true, true, false]],
    ['java.util.random', [false, false, true]],
  ])('has %s in the Javas that had it', (name, expected) => {
    expect(['8', '11', '17'].map((release) => exports(java(release), name))).toEqual(expected);
  });

  it.each(['9', 'constructor'])('refuses the unknown profile %s', (release) => {
    expect(() => java(release)).toThrow(`There is no profile for Java ${release}.`);
  });

  it('lets properties replace and extend what it offers', () => {
    const headers = systemHeaders({
      'org.osgi.framework.system.packages': 'a',
      'org.osgi.framework.system.packages.extra': 'b',
      'org.osgi.framework.system.capabilities': '',
      'org.osgi.framework.system.capabilities.extra': 'c;c=1',
    });
    expect(['mortise', 'a', 'b', 'java.lang'].map((name) => exports(headers, name))).toEqual([true, true, true, false]);
    expect([runs(headers, '17'), offers(headers, 'c', '(c=1)')]).toEqual([false, true]);
  });

  it('describes the machine under every alias, with the launch properties', () => {
    const headers = systemHeaders({
      'org.osgi.framework.os.name': 'Mac OS X',
      'org.osgi.framework.os.version': '14.2-beta',
      'org.osgi.framework.processor': 'amd64',
      'odd;key': 'a "b", \\c',
    });
    const native = '(&(osgi.native.osname=MacOSX)(osgi.native.processor=x86_64)(osgi.native.osversion=14.2))';
    expect(offers(headers, 'osgi.native', native)).toBe(true);
    expect(offers(headers, 'osgi.native', '(odd;key=a "b", \\\\c)')).toBe(true);
    expect(offers(headers, 'eclipse.platform', '(&(osgi.os=macosx)(osgi.ws=cocoa)(osgi.arch=x86_64))')).toBe(true);
  });

  it("completes another framework's manifest with Java, unless it describes one", () => {
    const own = { 'Bundle-SymbolicName': 'other', 'Export-Package': 'other.api' };
    const bare = foreignSystemHeaders(new HeaderMap(Object.entries(own)), {});
    expect(['other.api', 'java.lang', 'mortise'].map((name) => exports(bare, name))).toEqual([true, true, false]);
    const running = { ...own, 'Provide-Capability': 'osgi.ee;osgi.ee=JavaSE;version:Version=21' };
    const full = foreignSystemHeaders(new HeaderMap(Object.entries(running)), {});
    expect([runs(full, '21'), runs(full, '17'), exports(full, 'java.lang')]).toEqual([true, false, false]);
  });
});
