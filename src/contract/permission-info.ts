import { PermissionInfo } from '../api';
import type { PermissionFields } from './policy';

export const infoOf = ({ type, name, actions }: PermissionFields): PermissionInfo =>
  new PermissionInfo(type, name, actions);
