import { pathToFileURL } from 'node:url';
import { BundleException } from '../../../api';
import type { Source } from '../../../contract/staging';
import { type ArtifactSource, bundlesIn, readArtifact } from '../../kernel/content';
import type { Artifact } from '../../kernel/content/artifact';
import type { Kernel } from '../../kernel/kernel';
import { fileNameOf, pathOf, readLocation } from '../../kernel/lifecycle/locations';

/** One bundle that a source holds, not read yet. */
export interface Found {
  readonly name: string;
  /** Absent for an upload, which has no address of its own. */
  readonly location?: string;
  read(): Promise<Artifact>;
}

function uploaded(source: ArtifactSource): Found {
  return { name: 'name' in source ? source.name : source.path, read: () => readArtifact(source) };
}

function located(kernel: Kernel, location: string): Found {
  return { name: fileNameOf(location), location, read: () => readLocation(kernel, location) };
}

/** A folder that is no bundle itself stands for the bundles in it. */
export function bundlesOf(kernel: Kernel, source: Source): Found[] {
  if (source.kind === 'file') return [uploaded(source)];
  const path = source.kind === 'url' ? pathOf(source.url) : undefined;
  if (source.kind === 'url' && path === undefined) return [located(kernel, source.url)];
  const prefix = source.kind === 'url' && /^reference:/i.test(source.url) ? 'reference:' : '';
  const found =
    source.kind === 'folder'
      ? bundlesIn(source).map(uploaded)
      : bundlesIn({ path: path ?? '' }).map((file) => located(kernel, prefix + pathToFileURL(file.path).href));
  if (found.length > 0) return found;
  throw new BundleException('READ_ERROR', `${nameOf(source)} is no bundle, and holds none.`, {
    remedy: 'Give a folder with META-INF/MANIFEST.MF or package.json, or one that holds .jar, .zip or .tgz files.',
  });
}

export function nameOf(source: Source): string {
  return source.kind === 'url' ? fileNameOf(source.url) : source.name;
}
