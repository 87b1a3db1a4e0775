// The package `mortise` as embedders see it.
export * from './api';
export { createFramework } from './main/runtime/framework';
