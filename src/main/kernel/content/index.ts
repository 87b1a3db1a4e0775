export type * from './artifact';
export { bundlesIn } from './bundles-in';
export { closeInput, readInput } from './input';
export { hasJavaActivator, isJavaBundle } from './java';
export { MAX_EXPANDED_BYTES } from './limits';
export { openOrigin } from './origin';
export { type ArtifactSource, readArtifact, readHeaders } from './read-artifact';
