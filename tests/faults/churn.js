// A bundle with new code in each version, and one that depends on it. Neither cleans up after itself.
import { zipSync } from 'fflate';

function jar(name, headers, files) {
  const manifest = `Bundle-ManifestVersion: 2\nBundle-SymbolicName: ${name}\nBundle-Activator: activator.js\n${headers}\n`;
  const entries = Object.entries({ 'META-INF/MANIFEST.MF': manifest, ...files });
  return zipSync(Object.fromEntries(entries.map(([path, text]) => [path, Buffer.from(text)])));
}

export const providerJar = (serial) =>
  jar('provider', `Bundle-Version: 1.0.${serial}\nExport-Package: churn`, {
    'churn/index.js': `
      export const marker = new BigUint64Array(1);
      export const ballast = Array.from({ length: 10_000 }, (_, index) => index + ${serial});
      export const text = '${'code '.repeat(2000)}';`,
    'activator.js': `
      import { ballast, marker } from 'churn';
      export function start(context) {
        context.registerService('churn.Service', { ballast, marker }, { serial: ${serial} });
        context.addBundleListener(() => marker);
        setInterval(() => marker, 60_000);
      }`,
  });

export const dependentJar = () =>
  jar('dependent', 'Import-Package: churn', {
    'activator.js': `
      import { marker } from 'churn';
      import { ServiceTracker } from 'mortise';
      export function start(context) {
        new ServiceTracker(context, 'churn.Service').open();
        context.addServiceListener(() => marker);
      }`,
  });
