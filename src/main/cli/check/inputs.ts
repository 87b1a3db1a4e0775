import { lstatSync, realpathSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { BundleException, IllegalArgumentException } from '../../../api';
import { bundlesIn, readHeaders } from '../../kernel/content';
import { fileSource } from '../../kernel/content/byte-source';
import { marksBundle } from '../../kernel/content/entries';
import { zipContent } from '../../kernel/content/origin';
import { HeaderMap } from '../../kernel/module/headers';

/** A file, or a folder that is a bundle. */
export interface Source {
  /** As the user would write it. */
  readonly path: string;
  readonly file: string;
  /** The same for every link to it. */
  readonly target: string;
}

export interface Readable extends Source {
  readonly headers: HeaderMap;
  /** Whether it can launch an OSGi framework. */
  readonly launches: boolean;
}

export type Input = Readable | (Source & { readonly failure: BundleException });

const LAUNCHER = 'META-INF/services/org.osgi.framework.launch.FrameworkFactory';

export function sourceAt(path: string): Source {
  try {
    return { path, file: basename(resolve(path)), target: realpathSync.native(path) };
  } catch (cause) {
    const denied = (cause as NodeJS.ErrnoException).code === 'EACCES';
    throw new IllegalArgumentException(
      denied ? `Permission to read ${path} was denied.` : `There is no file or folder ${path}.`,
      { remedy: 'Check the path, and the target if it is a link.', cause },
    );
  }
}

/** The bundles at `paths`, in order. Links to one file count once, under its own name where that is among them. */
export function findSources(paths: readonly string[]): Source[] {
  const byTarget = new Map<string, Source>();
  for (const given of paths.map(sourceAt)) {
    const found = statSync(given.path).isDirectory() ? bundlesIn(given).map(({ path }) => sourceAt(path)) : [given];
    if (found.length === 0) {
      throw new IllegalArgumentException(`The folder ${given.path} holds no bundles.`, {
        remedy:
          'Give a folder with JARs, .MF files or unpacked bundles directly in it. Deeper folders are not searched.',
      });
    }
    for (const source of found) {
      const earlier = byTarget.get(source.target);
      if (!earlier || (isLink(earlier) && !isLink(source))) byTarget.set(source.target, source);
    }
  }
  return [...byTarget.values()];
}

const isLink = ({ path }: Source): boolean => lstatSync(path).isSymbolicLink();

/** Java frameworks take a sound JAR that has no manifest as they take one that has no OSGi headers. */
function isJarWithoutManifest({ path, file }: Source, failure: BundleException): boolean {
  if (failure.type !== 'MANIFEST_ERROR' || !/\.jar$/i.test(file)) return false;
  try {
    return !zipContent(fileSource(path, statSync(path).size))
      .paths()
      .some(marksBundle);
  } catch {
    return false;
  }
}

export async function readSource(source: Source): Promise<Input> {
  try {
    const { headers, has } = await readHeaders(source.path);
    return { ...source, headers, launches: has(LAUNCHER) };
  } catch (failure) {
    if (!(failure instanceof BundleException)) throw failure;
    if (isJarWithoutManifest(source, failure)) return { ...source, headers: new HeaderMap(), launches: false };
    return { ...source, failure };
  }
}
