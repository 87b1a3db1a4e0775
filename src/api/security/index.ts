export { checkPermission, doPrivileged } from './access';
export * from './admin';
export * from './conditions';
