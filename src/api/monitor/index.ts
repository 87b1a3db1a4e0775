export * from './services';
export { type CollectionMethod, type StatusType, type StatusValue, StatusVariable } from './status-variable';
