export { readableName } from '../api/permissions/readable-name';
