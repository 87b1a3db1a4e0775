import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { buildRevision } from '../../../../src/main/kernel/module/build-revision';
import { parseManifest } from '../../../../src/main/kernel/module/manifest';
import { matches } from '../../../../src/main/kernel/module/matching';
import { buildSystemRevision, systemHeaders } from '../../../../src/main/kernel/module/system-bundle';
import { jumble, parsedOrRefused, SEEDED } from '../../../support/properties';

const legacy = (text: string) => buildRevision(1, parseManifest(Buffer.from(text)).main);
const bundle = (text: string, name = 'b') => legacy(`Bundle-ManifestVersion: 2\nBundle-SymbolicName: ${name}\n${text}`);

const OFFERED = [
  buildSystemRevision(
    systemHeaders({
      'org.osgi.framework.os.name': 'Linux',
      'org.osgi.framework.os.version': '6.1',
      'org.osgi.framework.processor': 'x86-64',
      'org.osgi.framework.language': 'en',
    }),
  ),
  bundle(
    'Bundle-Version: 1\nExport-Package: p;version=1,m;k=v;mandatory:=k,old;specification-version=3\n' +
      'Provide-Capability: c;c:Long=5;l:List="a,b"\nProvide-Package: provided',
    'lib',
  ),
].flatMap(({ capabilities }) => capabilities);

const isMet = (text: string, read = bundle) =>
  read(text).requirements.every(
    (requirement) =>
      !requirement.effective ||
      requirement.resolution !== 'mandatory' ||
      OFFERED.some((capability) => matches(requirement, capability)),
  );

// What these tables expect is what Equinox 3.18 does with such headers.
describe('what a manifest requires', () => {
  it.each([
    'Import-Package: p;version="[1, 2)";bundle-symbolic-name=lib;bundle-version="[1,2)"',
    'Import-Package: p;version="1',
    'Import-Package: old;version="[3,4)",provided',
    'Import-Package: m;k=v*',
    'Import-Package: absent;resolution:=Optional',
    'Import-Package: absent;resolution:=dynamic',
    'Import-Package: *',
    'Import-Package: java.lang;bundle-symbolic-name=system.bundle',
    'DynamicImport-Package: *,absent.*,absent.*',
    'Require-Bundle: lib,lib,system.bundle',
    'Require-Bundle: absent;optional=true',
    'Require-Bundle: lib;reprovide=true',
    'Fragment-Host: lib,absent',
    'Fragment-Host: system.bundle;extension:=framework\nImport-Package: java.lang',
    'Require-Capability: c;filter:="(&(c=05)(l=b))"',
    'Require-Capability: absent;filter:="(broken";effective:=active',
    'Require-Capability: osgi.wiring.package;filter:="(osgi.wiring.package=p)"',
    'Bundle-RequiredExecutionEnvironment: CDC-1.0/Foundation-1.0, J2SE-1.3,',
    'Bundle-RequiredExecutionEnvironment: JavaSE/compact1-1.8',
    'Bundle-RequiredExecutionEnvironment: J2SE',
    'Bundle-RequiredExecutionEnvironment: ',
    'Bundle-NativeCode: a.so',
    'Bundle-NativeCode: a.so;b.so;osname=linux;processor=AMD64;language=en;osversion=2.6',
    'Bundle-NativeCode: a.so;osname=Linux;osname=Win32',
    'Bundle-NativeCode: a.dll;osname=Win32,a.so;selection-filter="(osgi.ws=gtk)"',
    'Bundle-NativeCode: a.dll;osname=Win32,*',
    'Eclipse-PlatformFilter: (& (osgi.os=linux) (osgi.arch=x86_64))',
  ])('is met: %j', (text) => expect(isMet(text)).toBe(true));

  it.each([
    'Import-Package: p;specification-version=9',
    'Import-Package: p;bundle-version=9',
    'Import-Package: m',
    'Import-Package: absent;resolution=optional',
    'Import-Package: absent;effective:=active',
    'Require-Bundle: lib;version=1',
    'Fragment-Host: absent;resolution:=optional',
    'Require-Capability: c;filter:="(C=5)"',
    'Require-Capability: c;filter:="c=5"',
    'Bundle-RequiredExecutionEnvironment: JavaSE-8',
    'Bundle-RequiredExecutionEnvironment: JavaSE-9/compact1-1.8',
    'Bundle-NativeCode: a.so;osname=Linux;processor=arm',
    'Bundle-NativeCode: a.so;osversion="[1,2)"',
    'Bundle-NativeCode: a.so;language=xx',
    'Bundle-NativeCode: a.so;selection-filter="(osgi.ws=cocoa)"',
    'Eclipse-PlatformFilter: (osgi.os=win32)',
    'Eclipse-PlatformFilter: (osgi.os=',
  ])('is not met: %j', (text) => expect(isMet(text)).toBe(false));

  it('reads the attributes of early Eclipse as directives', () => {
    const revision = bundle('Require-Bundle: lib;reprovide=true', 'b;singleton=true');
    expect(revision.singleton).toBe(true);
    expect(revision.requirements[0]?.directives.visibility).toBe('reexport');
  });
});

describe('what is refused', () => {
  it.each([
    ['Bundle-Version: 1.0-SNAPSHOT', 'not a valid version'],
    ['Bundle-ManifestVersion: 2.0', 'not a whole number'],
    ['Bundle-SymbolicName: a;singleton:=true;singleton:=true', 'gives singleton twice'],
    ['Import-Package: ', 'the header is empty'],
    ['Import-Package: p,', 'a name is missing'],
    ['Import-Package: p,p', 'p is imported twice'],
    ['Import-Package: p;version=[1,2)', 'not a valid version range'],
    ['Import-Package: p;version=1;specification-version=2', 'but specification-version 2'],
    ['Export-Package: java.foo', 'only the framework'],
    ['Export-Package: e;bundle-version=1', 'sets bundle-version'],
    ['Export-Package: e;version:Version=1', 'gives its version a type'],
    ['Provide-Capability: osgi.ee', 'may not provide'],
    ['Provide-Capability: osgi.identity', 'may not provide'],
    ['Fragment-Host: lib;extension:=framework', 'takes no extension'],
    ['Fragment-Host: system.bundle;extension:=bootclasspath', 'cannot be extended'],
    ['Fragment-Host: system.bundle\nRequire-Bundle: lib', 'may not have Require-Bundle'],
    ['Fragment-Host: system.bundle\nBundle-NativeCode: a.so', 'may not have Bundle-NativeCode'],
    ['Bundle-NativeCode: *', 'names no library'],
    ['Bundle-NativeCode: a.so;selection-filter="(a="', 'Invalid filter'],
    ['Bundle-ClassPath: .,', 'a name is missing'],
  ])('%j, by its header', (text, problem) => {
    const message = expect.stringMatching(`^${text.split(':')[0]}: .*${problem}`);
    expect(() => bundle(text)).toThrow(
      expect.objectContaining({ type: 'MANIFEST_ERROR', message, remedy: expect.any(String) }),
    );
  });

  it('a version 2 manifest without a name', () => {
    expect(() => legacy('Bundle-ManifestVersion: 2')).toThrow('Bundle-SymbolicName: the header is missing');
  });

  it('nothing with an error other than our own', () => {
    const headers = ['Import-Package', 'Export-Package', 'Require-Bundle', 'Fragment-Host', 'Bundle-NativeCode'];
    const more = ['Require-Capability', 'Provide-Capability', 'Bundle-RequiredExecutionEnvironment'];
    const pieces = [
      'a',
      'a',
      ';',
      ',',
      '*',
      '/',
      '-1',
      ';version=',
      ';osname=',
      ';filter:=',
      ';__proto__=',
      '(',
      '"',
      '1',
    ];
    const property = fc.property(fc.constantFrom(...headers, ...more), jumble(pieces, 6), (header, value) => {
      parsedOrRefused(() => bundle(`${header}: a${value}`));
    });
    fc.assert(property, { ...SEEDED, numRuns: 2000 });
  });
});

describe('what draws a warning', () => {
  it.each([
    ['Import-Package: com.acme.*', 'has a wildcard'],
    ['Export-Package: a b', 'is read as one name'],
    ['Export-Package: a,version=1', 'is read as one name'],
    ['Fragment-Host: a,b', 'only the first name counts'],
    ['Require-Capability: c;filter:="(a=1"', 'It matches nothing'],
    ['Import-Package: a\nImport-Package: b', 'repeats the header'],
  ])('%j', (text, warning) => expect(bundle(text).warnings).toEqual([expect.stringContaining(warning)]));

  it('not a dynamic wildcard', () => expect(bundle('DynamicImport-Package: com.acme.*').warnings).toEqual([]));
});

describe('a manifest from before OSGi R4', () => {
  it('needs no name, and takes a bad version for 0.0.0', () => {
    const { symbolicName, version, warnings } = legacy('Bundle-Version: 1.0-SNAPSHOT');
    expect([symbolicName, String(version), warnings?.length]).toEqual([undefined, '0.0.0', 1]);
  });

  it('imports what it exports', () => {
    const { requirements } = legacy('Export-Package: a;specification-version=2,a,b\nImport-Package: b;version=3');
    expect(requirements.map(({ name, range }) => `${name} ${range}`)).toEqual(['b 3.0.0', 'a 2.0.0']);
  });

  it('may repeat itself, and every import counts', () => {
    expect(isMet('Import-Package: p;version=9;version=1;specification-version=9,p', legacy)).toBe(true);
    expect(isMet('Import-Package: p,p;version=9', legacy)).toBe(false);
  });
});
