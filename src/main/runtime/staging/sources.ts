import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BundleException } from '../../../api';
import type { Source } from '../../../contract/staging';
import { type ArtifactSource, bundlesIn, readArtifact } from '../../kernel/content';
import type { Artifact } from '../../kernel/content/artifact';
import { fileNameOf, pathOf, readLocation } from '../../kernel/lifecycle/locations';
import { verify } from '../../kernel/security/credentials';
import type { RuntimeContext } from '../context';
import type { RuntimeOptions } from '../thread';

/** One bundle that a source holds, not read yet. */
export interface Found {
  readonly name: string;
  /** Absent for an upload, which has no address of its own. */
  readonly location?: string;
  read(): Promise<Artifact>;
}

function uploaded(source: ArtifactSource): Found {
  const name = 'name' in source ? source.name : source.path;
  return { name, read: async () => verify(await readArtifact(source), name) };
}

export const examplesFolder = ({ home }: RuntimeOptions): string => join(home, 'out', 'examples');

/** An example's location names no folder, so it stays the same when Mortise moves or is upgraded. */
function locationOfFile(options: RuntimeOptions, path: string): string {
  const examples = examplesFolder(options) + sep;
  if (!path.startsWith(examples)) return pathToFileURL(path).href;
  return `example:${path.slice(examples.length).replaceAll(sep, '/')}`;
}

/** A folder that is no bundle itself stands for the bundles in it. */
export function bundlesOf({ kernel, options }: RuntimeContext, source: Source): Found[] {
  const located = (url: string, location = url): Found => ({
    name: fileNameOf(url),
    location,
    read: () => readLocation(kernel, url),
  });
  if (source.kind === 'file') return [uploaded(source)];
  const path = source.kind === 'url' ? pathOf(source.url) : undefined;
  if (source.kind === 'url' && path === undefined) return [located(source.url)];
  const onDisk = (file: { path: string }): Found => {
    const url = pathToFileURL(file.path).href;
    const byReference = source.kind === 'url' && /^reference:/i.test(source.url);
    return byReference ? located(`reference:${url}`) : located(url, locationOfFile(options, file.path));
  };
  const found =
    source.kind === 'folder' ? bundlesIn(source).map(uploaded) : bundlesIn({ path: path ?? '' }).map(onDisk);
  if (found.length > 0) return found;
  throw new BundleException('READ_ERROR', `${nameOf(source)} is no bundle, and holds none.`, {
    remedy: 'Give a folder with META-INF/MANIFEST.MF or package.json, or one that holds .jar, .zip or .tgz files.',
  });
}

export function nameOf(source: Source): string {
  return source.kind === 'url' ? fileNameOf(source.url) : source.name;
}
