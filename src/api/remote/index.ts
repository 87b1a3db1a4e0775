export * from './admin';
export { RemoteConstants } from './constants';
export { EndpointDescription } from './description';
export * from './listeners';
