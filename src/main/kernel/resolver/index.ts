export { blockedEdges } from './blocked-edges';
export { CapabilityIndex } from './capability-index';
export type * from './diagnosis';
export { diagnose } from './explain/diagnose';
export { formatDiagnosis } from './explain/format';
export type * from './problem';
export { resolve, resolveDynamic } from './resolve';
