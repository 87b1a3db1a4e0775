export type * from './artifact';
export { bundlesIn } from './bundles-in';
export type { LooseFile } from './entries';
export { closeInput, readInput } from './input';
export { hasJavaActivator, isJavaBundle } from './java';
export { MAX_ARCHIVE_BYTES, MAX_ENTRIES, MAX_ENTRY_BYTES, MAX_EXPANDED_BYTES } from './limits';
export { openOrigin } from './origin';
export { type ArtifactSource, readArtifact, readHeaders } from './read-artifact';
