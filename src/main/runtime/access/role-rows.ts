import { Role } from '../../../api';
import type { RoleDetail, RoleRow } from '../../../contract/users';
import type { RoleRecord } from '../../services/user/records';
import type { Access } from './access';
import { hashOf } from './passwords';

const KINDS = { [Role.ROLE]: 'anyone', [Role.USER]: 'user', [Role.GROUP]: 'group' } as const;

export function rowOf({ signIn }: Access, role: RoleRecord): RoleRow {
  const { name, type, state } = role;
  return {
    name,
    kind: KINDS[type],
    consoleRole: signIn.roleOf(role),
    hasPassword: hashOf(role) !== undefined,
    basic: [...state.basic],
    required: [...state.required],
  };
}

export function detailOf(access: Access, role: RoleRecord): RoleDetail {
  const { directory } = access;
  const implied = directory.implied(role);
  const isOwn = (name: string): boolean => name !== Role.USER_ANYONE && implied.has(name);
  return {
    ...rowOf(access, role),
    properties: [...role.state.properties].map(([key, value]) =>
      typeof value === 'string' ? { key, value, binary: false } : { key, value: `${value.length} bytes`, binary: true },
    ),
    credentialKeys: [...role.state.credentials.keys()],
    implies: [...implied].flatMap(([group, through]) =>
      through === undefined ? [] : { group, through, with: [...(directory.get(group)?.state.required ?? [])] },
    ),
    misses: directory
      .all()
      .filter(({ name, state }) => !implied.has(name) && (state.basic.some(isOwn) || state.required.some(isOwn)))
      .map(({ name, state }) => ({
        group: name,
        lacksBasic: !state.basic.some((member) => implied.has(member)),
        lacksRequired: state.required.filter((member) => !implied.has(member)),
      })),
  };
}
