import {
  BundleLocationCondition,
  BundleSignerCondition,
  ConditionInfo,
  createPermission,
  IllegalArgumentException,
  matchDistinguishedNameChain,
} from '../../../api';
import type { PermissionFields } from '../../../contract/policy';
import { infoOf } from '../../../contract/permission-info';
import type { ConditionFields } from './rows';

function refusal(build: () => unknown): string | undefined {
  try {
    return void build();
  } catch (error) {
    if (error instanceof IllegalArgumentException) return `${error.message} ${error.remedy ?? ''}`.trim();
    throw error;
  }
}

/** Why the permission would have no effect, if so. */
export const checkPermission = (fields: PermissionFields): string | undefined =>
  refusal(() => createPermission(infoOf(fields)));

export const takesPattern = (type: string): boolean =>
  type === BundleLocationCondition || type === BundleSignerCondition;

export function checkCondition({ type, args }: ConditionFields): string | undefined {
  const [pattern] = args;
  if (!takesPattern(type)) return refusal(() => new ConditionInfo(type, args));
  if (!pattern) return 'Give a pattern.';
  return type === BundleSignerCondition ? refusal(() => matchDistinguishedNameChain(pattern, ['cn=a'])) : undefined;
}
