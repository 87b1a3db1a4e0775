import { type BundleEntry, Namespace } from '../../../api';
import { matchWildcards } from '../../../api/filter-match';
import type { Kernel } from '../kernel';
import type { BundleRecord } from '../lifecycle/record';
import type { Revision } from '../module/revision';
import { decodeText } from '../text';

const relative = (path: string): string => path.replace(/^\/+/, '');
const asFolder = (path: string): string => relative(`${path}/`).replace(/(?<!\/)\/+$/, '/');
const packageOf = (path: string): string => path.split('/').slice(0, -1).join('.');

function entryOf(kernel: Kernel, revision: Revision, path: string): BundleEntry {
  const { record, content } = kernel.table.generationOf(revision);
  const bytes = (): Uint8Array => (path.endsWith('/') ? undefined : content.read(path)) ?? new Uint8Array();
  return Object.freeze({
    bundle: record.bundle,
    path,
    url: `bundleentry://${record.id}/${path.split('/').map(encodeURIComponent).join('/')}`,
    bytes,
    text: () => decodeText(bytes()),
  });
}

/** An entry of the revision's own content. A folder may be named without its closing slash. */
export function entryIn(kernel: Kernel, revision: Revision, path: string): BundleEntry | undefined {
  const { content } = kernel.table.generationOf(revision);
  const found = [relative(path), asFolder(path)].find((name) => name === '' || content.has(name));
  return found === undefined ? undefined : entryOf(kernel, revision, found);
}

/** The paths below a folder whose last part fits a pattern with `*`. */
export function pathsIn(kernel: Kernel, revision: Revision, path: string, pattern = '*', recurse = false): string[] {
  const folder = asFolder(path);
  const parts = pattern.split(/(?<!\\)\*/).map((part) => part.replace(/\\(.)/gs, '$1'));
  return kernel.table
    .generationOf(revision)
    .content.paths()
    .filter((candidate) => {
      if (!candidate.startsWith(folder) || candidate === folder) return false;
      const steps = candidate.slice(folder.length).replace(/\/$/, '').split('/');
      return (recurse || steps.length === 1) && matchWildcards(parts, steps.at(-1) ?? '');
    });
}

/** Searches the revision, and then its fragments. */
export function findEntries(
  kernel: Kernel,
  revision: Revision,
  path: string,
  pattern?: string,
  recurse?: boolean,
): BundleEntry[] {
  return kernel.spaces
    .withFragments(revision)
    .flatMap((part) => pathsIn(kernel, part, path, pattern, recurse).map((found) => entryOf(kernel, part, found)));
}

/** The bundles that are searched for a package's resources, in order (Core 3.9.4). */
function holders(kernel: Kernel, revision: Revision, packageName: string, dynamic: boolean): Revision[] {
  const { imported, sources } = kernel.spaces.sources(revision, packageName, dynamic);
  const providers = sources.map(({ provider }) => provider);
  return [...new Set(imported ? providers : [...providers, revision])].flatMap((holder) =>
    kernel.spaces.withFragments(holder),
  );
}

/** Looks a resource up through the wires of the bundle. One that does not resolve has only its own content. */
export function findResources(kernel: Kernel, record: BundleRecord, name: string): BundleEntry[] {
  const { revision } = record;
  if (revision.isFragment) return [];
  const packageName = packageOf(relative(name));
  const search = (dynamic: boolean): BundleEntry[] =>
    holders(kernel, revision, packageName, dynamic).flatMap((holder) => entryIn(kernel, holder, name) ?? []);
  const found = search(false);
  return found.length > 0 || packageName === '' ? found : search(true);
}

/** The names of the resources that a wiring makes visible below a folder. */
export function listResources(
  kernel: Kernel,
  revision: Revision,
  path: string,
  pattern: string | undefined,
  { recurse, local }: { recurse?: boolean; local?: boolean },
): string[] {
  const reachable = new Set([revision]);
  for (const from of local ? [] : reachable) {
    for (const { requirement, provider } of kernel.container.wirings.get(from)?.wires ?? []) {
      if (requirement.namespace === Namespace.PACKAGE || requirement.namespace === Namespace.BUNDLE)
        reachable.add(provider);
    }
  }
  const names = [...reachable]
    .flatMap((holder) => kernel.spaces.withFragments(holder))
    .flatMap((part) =>
      pathsIn(kernel, part, path, pattern, recurse).filter(
        (name) => !name.endsWith('/') && holders(kernel, revision, packageOf(name), false).includes(part),
      ),
    );
  return [...new Set(names)].sort();
}
