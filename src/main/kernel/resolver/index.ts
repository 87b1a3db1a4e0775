export { blockedEdges, type BlockedEdge } from './blocked-edges';
export { CapabilityIndex } from './capability-index';
export type * from './diagnosis';
export { diagnose } from './explain/diagnose';
export { formatDiagnosis, type FormatOptions } from './explain/format';
export type * from './problem';
export { resolve, resolveDynamic } from './resolve';
