// Paths are POSIX on every host, and the working folder is `/`: a bundle's own root.
import { posix } from 'node:path';
import * as url from 'node:url';
import { fronted, frontsOf } from '../globals/boundary';
import { URL, URLSearchParams } from '../globals/url';
import { BUNDLE_SCHEME } from '../stack-traces';

const resolve = (...paths: string[]): string => posix.resolve('/', ...paths);

export function makePath(): object {
  const path = {
    ...frontsOf(posix, 'basename dirname extname format isAbsolute join normalize parse toNamespacedPath'),
    resolve: fronted(resolve),
    relative: fronted((from: string, to: string) => posix.relative(resolve(from), resolve(to))),
    sep: '/',
    delimiter: ':',
  };
  return Object.assign(path, { posix: path });
}

/** The path in a file URL or in `import.meta.url`. A path stays as it is. */
export const pathOfUrl = fronted((given: unknown): string => {
  const text = `${given}`;
  if (text.startsWith('/')) return text;
  const inBundle = text.startsWith(BUNDLE_SCHEME) ? text.replace(/^.*?@\d+\.\d+\.\d+[^/]*(?=\/)/, 'file://') : text;
  return url.fileURLToPath(inBundle, { windows: false });
});

export function makeUrl(): object {
  return {
    URL,
    URLSearchParams,
    ...frontsOf(url, 'domainToASCII domainToUnicode'),
    fileURLToPath: fronted(pathOfUrl),
    pathToFileURL: fronted((path: string) => {
      const absolute = resolve(path).replace(/[^/]$/, path.endsWith('/') ? '$&/' : '$&');
      return new URL(url.pathToFileURL(absolute, { windows: false }).href);
    }),
  };
}
