import { fileURLToPath } from 'node:url';
import { strToU8, zipSync } from 'fflate';
import { medianOf, runOnce } from '../measure.js';

export const description = 'one bundle calls another under a policy; the best of five rounds in each process';

const POLICY = [
  'deny { (org.osgi.framework.ServicePermission "org.osgi.framework.hooks.*" "get,register") }',
  `allow { (org.osgi.framework.ServicePermission "*" "get,register") (java.util.PropertyPermission "common" "read") }`,
  'allow { (org.osgi.framework.PackagePermission "library" "exportonly,import") }',
  `allow { [org.osgi.service.condpermadmin.BundleLocationCondition "pair:*"] (java.util.PropertyPermission "rare" "read") }`,
];

const PROVIDER = `
  import { checkPermission, PropertyPermission } from 'mortise';
  const [common, rare] = ['common', 'rare'].map((name) => new PropertyPermission(name, 'read'));
  export function start(context) {
    context.registerService('Sum', {
      add: (a, b) => a + b,
      addCommon: (a, b) => (checkPermission(common), a + b),
      addRare: (a, b) => (checkPermission(rare), a + b),
    });
    for (let n = 0; n < 20000; n++) context.registerService('Item' + (n % 100), {}, { key: 'k' + n });
  }`;

const COUNTER = `class Counter { count = 0; log = []; read() { return this.count } raise() { return ++this.count } size() { return this.log.length } }`;
const LIBRARY = `${COUNTER} export const counter = new Counter(); export function start() {}`;

const CALLER = `
  ${COUNTER}
  function best(count, work) {
    return Math.min(...[1, 2, 3, 4, 5].map(() => {
      const start = performance.now();
      for (let n = 0; n < count; n++) work(n);
      return (performance.now() - start) / count;
    }));
  }
  async function awaitNs() {
    const times = [];
    while (times.length < 5) {
      const start = performance.now();
      for (let n = 0; n < 1e4; n++) await n;
      times.push(100 * (performance.now() - start));
    }
    return Math.min(...times);
  }
  export let figures, lookUp;
  export async function start(context) {
    const sum = context.getService(context.getServiceReference('Sum'));
    lookUp = () => 1e4 * best(1e4, (n) => context.getServiceReferences('Item' + (n % 100), '(key=k' + n + ')')[0].getBundle());
    const own = { total: 0, add: (a, b) => a + b };
    const ns = (count, object, method) => 1e6 * best(count, (n) => (own.total = object[method](n, 1)));
    figures = {
      plain: ns(1e6, own, 'add'),
      service: ns(1e5, sum, 'add'),
      common: ns(1e5, sum, 'addCommon'),
      rare: ns(1e4, sum, 'addRare'),
      lookups: lookUp(),
      awaited: await awaitNs(),
    };
    const { counter } = await import('library');
    figures.importing = await awaitNs();
    Object.assign(figures, {
      ownRaise: ns(1e6, new Counter(), 'raise'),
      read: ns(1e6, counter, 'read'),
      raise: ns(1e4, counter, 'raise'),
      size: ns(1e4, counter, 'size'),
    });
  }`;

async function measure() {
  const { ConditionalPermissionAdmin, createFramework } = await import('../../../out/node/index.js');
  const framework = createFramework({ 'mortise.activator.timeout': 120_000 });
  await framework.start();
  const context = framework.getBundleContext();
  const admin = context.getService(context.getServiceReference(ConditionalPermissionAdmin));
  const update = admin.newConditionalPermissionUpdate();
  update.getConditionalPermissionInfos().push(...POLICY.map((row) => admin.newConditionalPermissionInfo(row)));
  update.commit();
  async function start(location, source, header = '') {
    const manifest = `Bundle-ManifestVersion: 2\nBundle-SymbolicName: ${location.replace(':', '.')}\nBundle-Activator: a.js\n${header}\n`;
    const bundle = await context.installBundle(
      location,
      zipSync({ 'META-INF/MANIFEST.MF': strToU8(manifest), 'a.js': strToU8(source) }),
    );
    await bundle.start();
    return bundle.loadModule('./a.js');
  }
  await start('other:bystander', LIBRARY, 'Export-Package: library;module:=a.js');
  await start('pair:provider', PROVIDER);
  const { figures, lookUp } = await start('pair:caller', CALLER, 'Import-Package: library');
  const lifting = admin.newConditionalPermissionUpdate();
  lifting.getConditionalPermissionInfos().length = 0;
  lifting.commit();
  console.log(JSON.stringify({ ...figures, openLookups: lookUp() }));
  await framework.stop();
}

const SELF = fileURLToPath(import.meta.url);
if (process.argv[1] === SELF) await measure();

export function run({ rounds, timeoutMs, progress }) {
  progress('Mortise');
  const ours = medianOf(rounds, () => runOnce(process.execPath, [SELF], timeoutMs));
  const row = (work, figure, name, against) => ({
    work,
    unit: 'ns',
    ours: ours[figure],
    peer: { name, value: ours[against] },
    fault: ours.failure,
  });
  return [
    row('a service call', 'service', 'a plain call', 'plain'),
    row('with a cached check that all bundles pass', 'common', 'a service call', 'service'),
    row('with a cached check that reads the stack', 'rare', 'a service call', 'service'),
    row('an await in a bundle that imports a library', 'importing', 'one that imports none', 'awaited'),
    row("an exported instance's method reads a number", 'read', 'an own one sets it', 'ownRaise'),
    row('it reads an array', 'size', 'an own one sets a number', 'ownRaise'),
    row('it sets a number', 'raise', 'an own one', 'ownRaise'),
    { ...row('10,000 filtered lookups by a bundle', 'lookups', 'without a policy', 'openLookups'), unit: 'ms' },
  ];
}
