import { describe, expect, it } from 'vitest';
import type { BundleEntry } from '../../../../src';
import { parseProperties } from '../../../../src/main/kernel/properties-file';
import { delivered, providerOf, startFramework } from '../../../support/framework';

const where = (entries: BundleEntry[]) => entries.map(({ bundle, path }) => `${bundle.getSymbolicName()}:${path}`);

describe('entries', () => {
  async function hostWithFragments() {
    const f = await startFramework();
    const host = await f.install('host', {}, { 'conf/a.xml': 'host', 'conf/deep/b.xml': '', 'conf/c*.txt': '' });
    const fragment = await f.install('one', { 'Fragment-Host': 'host' }, { 'conf/a.xml': 'one' });
    await f.install('two', { 'Fragment-Host': 'host' }, { 'conf/z.xml': '' });
    return { host, fragment };
  }

  it('reads only its own, without resolving', async () => {
    const { host } = await hostWithFragments();
    expect([
      host.getEntry('/conf/a.xml')!.text(),
      host.getEntry('conf')!.path,
      host.getEntry('/')!.path,
      host.getEntry('conf/z.xml'),
    ]).toEqual(['host', 'conf/', '', undefined]);
    expect(host.getEntryPaths('/conf')).toEqual(['conf/a.xml', 'conf/c*.txt', 'conf/deep/']);
    expect([host.getEntryPaths('/'), host.getEntryPaths('con'), host.getState()]).toEqual([
      ['META-INF/', 'conf/'],
      [],
      'INSTALLED',
    ]);
  });

  it('finds across fragments in id order, resolving first', async () => {
    const { host, fragment } = await hostWithFragments();
    expect(where(host.findEntries('conf', '*.xml'))).toEqual(['host:conf/a.xml', 'one:conf/a.xml', 'two:conf/z.xml']);
    expect(where(host.findEntries('/', 'b.*', true))).toEqual(['host:conf/deep/b.xml']);
    expect(where(host.findEntries('/conf/', 'deep'))).toEqual(['host:conf/deep/']);
    expect(where(host.findEntries('conf', '*\\**'))).toEqual(['host:conf/c*.txt']);
    expect(where(fragment.findEntries('conf'))).toEqual(['one:conf/a.xml']);
    expect([fragment.getResource('conf/a.xml'), where(host.getResources('conf/a.xml'))]).toEqual([
      undefined,
      ['host:conf/a.xml', 'one:conf/a.xml'],
    ]);
  });
});

describe('resources and modules', () => {
  it('takes an imported package from its exporter alone, and a required one from both sides', async () => {
    const f = await startFramework();
    await f.install('exporter', { 'Export-Package': 'imported' }, { 'imported/x': '', 'hidden/x': '' });
    await f.install('base', { 'Export-Package': 'split' }, { 'split/x': '' });
    await f.install('facade', { 'Require-Bundle': 'base;visibility:=reexport' });
    const app = await f.install(
      'app',
      { 'Import-Package': 'imported', 'Require-Bundle': 'facade' },
      { 'imported/x': '', 'imported/own': '', 'split/x': '' },
    );
    expect(['imported/x', 'imported/own', 'hidden/x', '/split/x'].map((name) => where(app.getResources(name)))).toEqual(
      [['exporter:imported/x'], [], [], ['base:split/x', 'app:split/x']],
    );
    const wiring = app.adapt('BundleWiring')!;
    expect(wiring.listResources('/', '*', { recurse: true })).toEqual([
      'META-INF/MANIFEST.MF',
      'imported/x',
      'split/x',
    ]);
    expect(wiring.listResources('/', 'x', { recurse: true, local: true })).toEqual(['split/x']);
  });

  it('searches only itself while it cannot resolve, and then loads no module', async () => {
    const f = await startFramework();
    const bundle = await f.install('a', { 'Import-Package': 'absent' }, { 'absent/x': 'own' });
    expect(bundle.getResource('absent/x')!.text()).toBe('own');
    await expect(bundle.loadModule('absent')).rejects.toMatchObject({ name: 'ModuleNotFoundException' });
    await delivered();
    expect(f.errors).toMatchObject([{ bundle, error: { type: 'RESOLVE_ERROR' } }]);
    await expect((await f.install('f', { 'Fragment-Host': 'a' })).loadModule('x')).rejects.toThrow('is a fragment');
  });

  it('wires a dynamic import on first use, and keeps it over a restart', async () => {
    const f = await startFramework();
    const app = await f.install('app', { 'DynamicImport-Package': 'plugins.*' });
    await expect(app.loadModule('plugins.one')).rejects.toMatchObject({ name: 'ModuleNotFoundException' });
    await f.install('plugin', { 'Export-Package': 'plugins.one' }, { 'plugins/one/index.js': 'export const n = 1;' });
    expect((await app.loadModule('plugins.one')).n).toBe(1);
    await f.stop();
    await f.start();
    expect(providerOf(app, 'plugins.one')).toBe('plugin 1.0.0');
  });
});

it('shows wirings, with what fragments bring', async () => {
  const f = await startFramework();
  const lib = await f.install('lib', {
    'Export-Package': 'api;version=1.5',
    'Provide-Capability': 'paint;colour=red;coats:Long=2',
  });
  const host = await f.install('host', {
    'Import-Package': 'absent;resolution:=optional',
    'Require-Capability': 'paint;filter:="(coats>=2)"',
  });
  const fragment = await f.install('fragment', { 'Fragment-Host': 'host', 'Import-Package': 'api;version="[1,2)"' });
  expect(host.adapt('BundleWiring')).toBeUndefined();
  await f.wiring.resolveBundles();

  const wiring = host.adapt('BundleWiring')!;
  const [wire] = wiring.getRequiredWires('osgi.wiring.package');
  expect(wire!.requirement.directives.filter).toBe('(&(osgi.wiring.package=api)(version>=1.0.0)(!(version>=2.0.0)))');
  expect([wire!.requirement.revision.bundle, wire!.requirer.bundle, wire!.provider.bundle].map(String)).toEqual(
    [fragment, host, lib].map(String),
  );
  expect(wire!.getRequirerWiring()).toBe(wiring);
  expect(wire!.requirement.matches(wire!.capability)).toBe(true);
  expect(lib.adapt('BundleWiring')!.getProvidedWires('osgi.wiring.package')[0]).toBe(wire);
  expect(
    wiring
      .getRequirements()
      .map(({ namespace }) => namespace)
      .sort(),
  ).toEqual(['osgi.wiring.package', 'paint']);
  expect(f.wiring.findProviders('paint', '(colour=red)').map(({ attributes }) => attributes)).toEqual([
    { colour: 'red', coats: 2n },
  ]);

  await f.wiring.refreshBundles([host]);
  expect([wiring.isInUse(), wire!.getRequirerWiring(), host.adapt('BundleWiring') === wiring]).toEqual([
    false,
    undefined,
    false,
  ]);
});

describe('localization', () => {
  const files = {
    'l10n/b.properties': 'a=base\nb=base\nc=base\nd=base\ne=base',
    'l10n/b_fr.properties': 'a=fr\nb=fr\nc=fr\nd=fr',
    'l10n/b_fr_CA.properties': 'a=fr_CA\nb=fr_CA\nc=fr_CA',
    'l10n/b_de.properties': 'a=de\nb=de',
    'l10n/b_de_CH_x.properties': 'a=de_CH_x',
  };
  const headers = { 'Bundle-Localization': 'l10n/b', A: '%a', B: '%b', C: '%c', D: '%d', E: '%e', F: '%missing' };

  it.each([
    ['de_CH_x', 'de_CH_x de fr_CA fr base missing'],
    ['de-AT', 'de de fr_CA fr base missing'],
    [undefined, 'fr_CA fr_CA fr_CA fr base missing'],
    ['', '%a %b %c %d %e %missing'],
  ])('searches %s, then the default locale, then the base file', async (locale, expected) => {
    const f = await startFramework({ 'org.osgi.framework.language': 'fr_CA' });
    const localized = (await f.install('a', headers, files)).getHeaders(locale);
    expect([...'abcdef'].map((name) => localized.get(name)).join(' ')).toBe(expected);
  });

  it('takes translations from attached fragments, also for those fragments', async () => {
    const f = await startFramework({ 'org.osgi.framework.language': 'de' });
    const host = await f.install(
      'host',
      { 'Bundle-Name': '%name' },
      { 'OSGI-INF/l10n/bundle.properties': 'name=Pump\npack=Pack' },
    );
    const pack = await f.install(
      'pack',
      { 'Fragment-Host': 'host', 'Bundle-Name': '%pack' },
      { 'OSGI-INF/l10n/bundle_de.properties': 'name=Pumpe' },
    );
    const names = () => [host, pack].map((bundle) => bundle.getHeaders().get('Bundle-Name'));
    expect(names()).toEqual(['Pump', 'pack']);
    await f.wiring.resolveBundles();
    expect(names()).toEqual(['Pumpe', 'Pack']);
  });

  it.each([
    ['UTF-8', (text: string) => Buffer.from(text)],
    ['Latin-1', (text: string) => Buffer.from(text, 'latin1')],
    ['UTF-16 with CRLF', (text: string) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ])('reads a properties file in %s', (_, encode) => {
    const text =
      '# note \\\n! other\n a = Tür  \nb:one \\\n    two\nc\\ d \\u00e9\\t\\\\\nempty\nspace=x\\ \nlast=end\\';
    expect(Object.fromEntries(parseProperties(encode(text)))).toEqual({
      a: 'Tür',
      b: 'one two',
      'c d': 'é\t\\',
      empty: '',
      space: 'x ',
      last: 'end',
    });
  });
});
