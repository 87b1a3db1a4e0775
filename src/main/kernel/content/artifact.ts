import type { HeaderMap } from '../module/headers';

/** The files of one revision. Paths use `/`, have no leading slash, and never lead outside. */
export interface BundleContent {
  /** Files, and folders with a closing `/`, sorted. A folder is listed even if its archive has no entry for it. */
  paths(): readonly string[];
  has(path: string): boolean;
  /** A copy that the caller may keep. Throws READ_ERROR if the entry is damaged. */
  read(path: string): Uint8Array | undefined;
}

/** `npm` is a package whose headers were translated from its package.json. */
export type BundleForm = 'osgi' | 'npm';

/** Something that a user gave us, read and found to be a bundle. */
export interface Artifact {
  readonly form: BundleForm;
  readonly headers: HeaderMap;
  readonly content: BundleContent;
  /** What to store, and later give to `openOrigin`: a ZIP archive, or for `reference:` the path that is not copied. */
  readonly origin: Origin;
}

export type Origin = { readonly archive: Uint8Array } | { readonly path: string };
