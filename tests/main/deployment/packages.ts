import { writeManifest } from '../../../src/main/kernel/module/manifest';
import { type Files, zip } from '../../support/archives';
import { bundleJar } from '../../support/framework';

type Headers = Record<string, string>;

export interface Part {
  path: string;
  headers?: Headers;
  data?: string | Uint8Array;
}

/** `a@2` as a bundle of a package. With `source`, that is its activator. */
export function bundle(name: string, source?: string, headers: Headers = {}, files: Files = {}): Part {
  const [symbolicName, version = '1.0.0'] = name.split('@');
  const data = source
    ? bundleJar(name, { 'Bundle-Activator': 'activator.js', ...headers }, { 'activator.js': source, ...files })
    : bundleJar(name, headers, files);
  const section = { 'Bundle-SymbolicName': symbolicName!, 'Bundle-Version': version };
  return { path: `bundles/${symbolicName}.jar`, headers: section, data };
}

export const withHeaders = (part: Part, headers: Headers): Part => ({
  ...part,
  headers: { ...part.headers, ...headers },
});
export const customizer = (part: Part) => withHeaders(part, { 'DeploymentPackage-Customizer': 'true' });
export const missing = (part: Part) =>
  withHeaders({ ...part, data: undefined }, { 'DeploymentPackage-Missing': 'true' });

export const resource = (path: string, processor: string, data: string | Uint8Array = path): Part => ({
  path,
  headers: { 'Resource-Processor': processor },
  data,
});

/** A file for one of the built-in processors. */
export const items = (kind: 'wires' | 'configurations' | 'dashboards', value: object, path = `${kind}.json`) =>
  resource(path, `mortise.processor.${kind}`, JSON.stringify(value));

/** `app@2` with its parts in the order given. One without `headers` gets no Name section. */
export function dp(name: string, parts: Part[] = [], headers: Headers = {}): Uint8Array {
  const [symbolicName, version = '1.0.0'] = name.split('@');
  const main = { 'DeploymentPackage-SymbolicName': symbolicName!, 'DeploymentPackage-Version': version, ...headers };
  const sections = parts.flatMap(({ path, headers }) => (headers ? [Object.entries({ Name: path, ...headers })] : []));
  return zip({
    'META-INF/MANIFEST.MF': writeManifest(Object.entries(main), sections),
    ...Object.fromEntries(parts.flatMap(({ path, data }) => (data === undefined ? [] : [[path, data]]))),
  });
}
