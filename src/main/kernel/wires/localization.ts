import type { Kernel } from '../kernel';
import type { BundleRecord } from '../lifecycle/record';
import { HeaderMap } from '../module/headers';
import type { Revision } from '../module/revision';
import { localizationBase, MAX_LOCALIZATION_BYTES, parseProperties } from '../properties-file';
import { hostsOf } from './closure';

/** `de_CH` gives `_de_CH` and `_de`. */
function suffixesOf(locale: string): string[] {
  const parts = locale.split(/[_-]/);
  return parts.map((_, dropped) => `_${parts.slice(0, parts.length - dropped).join('_')}`);
}

/**
 * Replaces each `%key` by its text in the nearest locale that has one (Core 3.11.2).
 * `read` gives a file from wherever the headers' owner keeps its localization.
 */
export function localize(
  headers: HeaderMap,
  locales: readonly string[],
  read: (path: string) => Uint8Array | undefined,
  base = localizationBase(headers),
): HeaderMap {
  if (![...headers].some(([, value]) => value.startsWith('%'))) return headers;
  const tables = [...new Set([...locales.flatMap(suffixesOf), ''])].flatMap((suffix) => {
    const bytes = read(`${base.replace(/^\//, '')}${suffix}.properties`);
    // Installing refuses a larger one, but a fragment or a folder in use may still bring it.
    return bytes && bytes.length <= MAX_LOCALIZATION_BYTES ? [parseProperties(bytes)] : [];
  });
  const translate = (key: string): string => tables.find((table) => table.has(key))?.get(key) ?? key;
  return new HeaderMap(
    [...headers].map(([name, value]) => [name, value.startsWith('%') ? translate(value.slice(1)) : value]),
  );
}

/** An attached fragment is localized from its host with the lowest id, and from that host's fragments. */
function searchOrder(kernel: Kernel, revision: Revision): Revision[] {
  const [host = revision] = hostsOf(kernel.container.wirings.get(revision)).sort((a, b) => a.bundleId - b.bundleId);
  return kernel.spaces.withFragments(host);
}

/** An uninstalled bundle keeps only its raw headers and those of the default locale. */
export function localizedHeaders(kernel: Kernel, record: BundleRecord, locale?: string): HeaderMap {
  const { generation, revision } = record;
  const { locale: fallback } = kernel.configuration;
  if (locale === '') return revision.headers;
  if (record.state === 'UNINSTALLED' || !kernel.launcher.session)
    return generation.localized?.headers ?? revision.headers;

  const parts = searchOrder(kernel, revision);
  const cached = generation.localized;
  const fresh =
    cached?.parts.length === parts.length && cached.parts.every((part, index) => part.deref() === parts[index]);
  if (locale === undefined && cached && fresh) return cached.headers;

  const read = (path: string): Uint8Array | undefined => {
    try {
      const contents = parts.map((part) => kernel.table.generationOf(part).content);
      return contents.find((content) => content.has(path))?.read(path);
    } catch {
      // Unreadable content must not hide the headers, which are needed to tell which bundle it is.
      return undefined;
    }
  };
  const headers = localize(revision.headers, [locale ?? fallback, fallback], read);
  if (locale === undefined) generation.localized = { headers, parts: parts.map((part) => new WeakRef(part)) };
  return headers;
}
