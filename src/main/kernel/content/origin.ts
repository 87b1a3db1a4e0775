import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { BundleContent, Origin } from './artifact';
import { type ByteSource, fileSource, memorySource } from './byte-source';
import { contentOf, deferredContent, rooted } from './entries';
import { inFile } from './errors';
import { folderContent } from './folder';
import { zipEntries } from './zip';

export const zipContent = (source: ByteSource): BundleContent => contentOf(rooted(zipEntries(source)));

/** Lists the archive again whenever it has been replaced. */
function liveContent(path: string): BundleContent {
  let open: { stamp: string; content: BundleContent } | undefined;
  return deferredContent(() => {
    try {
      const stats = statSync(path);
      const stamp = `${stats.ino} ${stats.size} ${stats.mtimeMs}`;
      if (open?.stamp !== stamp) {
        open = { stamp, content: stats.isDirectory() ? folderContent(path) : zipContent(fileSource(path, stats.size)) };
      }
      return open.content;
    } catch (error) {
      throw inFile(basename(path), error);
    }
  });
}

/** The content of a stored revision. Nothing is read until it is used. */
export function openOrigin(origin: Origin): BundleContent {
  if ('path' in origin) return liveContent(origin.path);
  let content: BundleContent | undefined;
  return deferredContent(() => (content ??= zipContent(memorySource(origin.archive))));
}
