import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Version } from '../../../api';
import { messageOf } from '../../../api/errors';
import type { PackageSource } from '../../../contract/deployments';
import { callError } from '../../../contract/transport/failures';
import { readInput } from '../../kernel/content';
import { inFile, readError } from '../../kernel/content/errors';
import { checkArchiveSize } from '../../kernel/content/limits';
import { fileNameOf, openUrl, pathOf } from '../../kernel/lifecycle/locations';
import { examplesFolder } from '../staging/sources';
import { type Parcel, readPackage } from './read-package';
import type { Site } from './site';

async function bytesAt({ kernel }: Site, url: string): Promise<Uint8Array> {
  const path = pathOf(url);
  if (path === undefined) {
    const scheme = url.slice(0, url.indexOf(':')).toLowerCase();
    const input = await openUrl(kernel, url, scheme, []).catch((error: unknown) => {
      // fetch says only "fetch failed", and keeps the reason in its cause.
      const reason = messageOf(error instanceof TypeError && error.cause ? error.cause : error).replace(/\.$/, '');
      throw readError(`It could not be read: ${reason}.`, 'Check the address, and try again.');
    });
    return readInput(input);
  }
  const stats = statSync(path);
  if (!stats.isFile()) throw readError('It is not a file.', 'For a folder, "mortise pack" makes the .dp file.');
  checkArchiveSize(stats.size);
  return readFileSync(path);
}

function previousOf({ store }: Site, name: string): Parcel {
  const record = store.package(name, 'previous');
  if (!record) throw callError('NOT_FOUND', `No earlier version of ${name} is kept.`, 'Deploy one from its file.');
  const digests = [...record.resources.map(({ sha256 }) => sha256), ...Object.values(record.localization)];
  return { ...record, content: new Map(digests.map((sha256) => [sha256, store.content(sha256)])) };
}

export async function readSource(site: Site, source: PackageSource): Promise<Parcel> {
  if (source.kind === 'previous') return previousOf(site, source.name);
  if (source.kind === 'file') return readPackage(source.bytes, source.name);
  const name = fileNameOf(source.url);
  const bytes = await bytesAt(site, source.url).catch((error: unknown) => Promise.reject(inFile(name, error)));
  return readPackage(bytes, name);
}

/** Oldest first. */
export async function readExamples(site: Site): Promise<{ url: string; parcel: Parcel }[]> {
  const folder = examplesFolder(site.options);
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.dp')) : [];
  const examples = await Promise.all(
    names
      .map((name) => join(folder, name))
      .map(async (url) => ({ url, parcel: await readSource(site, { kind: 'url', url }) })),
  );
  return examples.sort((a, b) => Version.parse(a.parcel.version).compareTo(Version.parse(b.parcel.version)));
}
