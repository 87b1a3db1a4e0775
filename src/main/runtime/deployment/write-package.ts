import { repack } from '../../kernel/content/repack';
import { HeaderMap } from '../../kernel/module/headers';
import { MANIFEST_PATH, writeManifest } from '../../kernel/module/manifest';
import type { HeaderList } from '../../store/deployment-records';
import { Header, isLocalization, isMetadata } from './manifest';

/** Without `bytes`, it is one that a fix package leaves out. */
export interface PackageFile {
  readonly path: string;
  /** Those of its Name section. */
  readonly headers: HeaderList;
  readonly bytes?: Uint8Array;
}

/** The PIDs of the built-in resource processors. */
export const PROCESSORS = Object.freeze({
  configurations: 'mortise.processor.configurations',
  wires: 'mortise.processor.wires',
  dashboards: 'mortise.processor.dashboards',
});

/** The nearest name that the format allows. */
export const safeName = (name: string): string => name.replace(/^@/, '').replace(/[^\w.-]+/g, '-');

export function bundleHeaders({ symbolicName, version }: { symbolicName: string; version: string }): HeaderList {
  return [
    [Header.BUNDLE_NAME, symbolicName],
    [Header.BUNDLE_VERSION, version],
  ];
}

/** Writes the manifest, then the files in the format's order, and within that in the order given. */
export function writePackage(headers: HeaderList, files: readonly PackageFile[]): Promise<Uint8Array> {
  const main = new HeaderMap([['Manifest-Version', '1.0'], ...headers]);
  const rankOf = ({ path, headers: own }: PackageFile): number => {
    if (own.length === 0 && (isMetadata(path) || isLocalization(main, path))) return 0;
    return new HeaderMap(own).get(Header.BUNDLE_NAME) ? 1 : 2;
  };
  const ordered = files.toSorted((a, b) => rankOf(a) - rankOf(b));
  const sections = ordered
    .filter((file) => rankOf(file) > 0)
    .map(({ path, headers: own, bytes }): HeaderList => {
      return [...new HeaderMap([['Name', path], ...own, ...(bytes ? [] : [[Header.MISSING, 'true'] as const])])];
    });
  const entries = new Map([[MANIFEST_PATH, writeManifest(main, sections)]]);
  for (const { path, bytes } of ordered) if (bytes) entries.set(path, bytes);
  return repack({
    paths: () => [...entries.keys()],
    has: (path) => entries.has(path),
    read: (path) => entries.get(path),
  });
}
