import { Role } from '../../../api';
import { callError } from '../../../contract/transport/failures';
import type { userProcedures } from '../../../contract/users';
import { PASSWORD_KEY, type RoleRecord, type Shelf } from '../../services/user/records';
import { registerUserAdmin } from '../../services/user/user-admin';
import { auditCsv } from '../access/audit-csv';
import { hashPassword } from '../access/passwords';
import { detailOf, rowOf } from '../access/role-rows';
import type { Handlers, RuntimeContext } from '../context';
import { batched } from '../deltas';
import { didYouMean } from '../shell/text';

export function userHandlers(context: RuntimeContext): Handlers<typeof userProcedures> {
  const { access, services, emit } = context;
  const { directory, signIn, trail } = access;
  registerUserAdmin(services, directory);
  const note = batched<string>(context, (names) => emit('users.changed', { names }));
  directory.onChange((changes) => changes.forEach(({ role }) => note(role.name)));

  function find(name: string, what: 'user or group' | 'group' = 'user or group'): RoleRecord {
    const fits = (role: RoleRecord): boolean => what !== 'group' || role.type === Role.GROUP;
    const role = directory.get(name);
    if (role && fits(role)) return role;
    const names = directory.all().flatMap((other) => (fits(other) ? other.name : []));
    throw callError(
      'NOT_FOUND',
      `There is no ${what} "${name}".`,
      `${didYouMean(name, names)}Check the list of users.`,
    );
  }

  function unset(shelf: Shelf, { name, key }: { name: string; key: string }): Record<string, never> {
    if (directory.delete(find(name), shelf, key)) return {};
    throw callError('NOT_FOUND', `The ${shelf} of ${name} have no key "${key}".`);
  }

  return {
    'session.current': (_, caller) => signIn.identify(caller),
    'session.signIn': (input, caller) => signIn.open(input, caller),
    'session.signOut'(_, caller) {
      signIn.close(caller);
      return {};
    },
    async 'session.changePassword'({ current, password }, caller) {
      await signIn.changePassword(current, password, caller);
      return {};
    },
    'users.list': () => directory.all().map((role) => rowOf(access, role)),
    'users.detail': ({ name }) => detailOf(access, find(name)),
    async 'users.create'({ name, kind, password, groups = [] }, caller) {
      if (kind === 'group' && password !== undefined) throw callError('BAD_PASSWORD', 'A group has no password.');
      const hash = password === undefined ? undefined : await hashPassword(password);
      const parents = groups.map((group) => find(group, 'group'));
      const role = directory.create(name, kind === 'user' ? Role.USER : Role.GROUP);
      if (!role) {
        const message = `There already is a ${find(name).type === Role.GROUP ? 'group' : 'user'} called ${name}.`;
        throw callError('NAME_TAKEN', message, 'Users and groups share their names: choose another.');
      }
      if (hash !== undefined) signIn.setHash(role, hash, caller);
      for (const group of parents) directory.addMember(group, role, 'basic');
      return rowOf(access, role);
    },
    'users.remove'({ name }) {
      if (directory.remove(find(name).name)) return {};
      throw callError('UNSUPPORTED_OPERATION', `${name} stands for everyone, and cannot be removed.`);
    },
    'users.addMember'({ group, member, required }) {
      if (directory.addMember(find(group, 'group'), find(member), required ? 'required' : 'basic')) return {};
      const remedy = 'To change the kind of membership, take the member out first.';
      throw callError('ALREADY_MEMBER', `${member} is a member of ${group} already.`, remedy);
    },
    'users.removeMember'({ group, member }) {
      if (directory.removeMember(find(group, 'group'), find(member))) return {};
      throw callError('NOT_FOUND', `${member} is not a member of ${group}.`);
    },
    'users.setProperty'({ name, key, value }) {
      if (key === PASSWORD_KEY)
        throw callError(
          'BAD_PASSWORD',
          'A property is no password, and anyone may read it.',
          'Set the password itself, as with "user passwd".',
        );
      directory.set(find(name), 'properties', key, value);
      return {};
    },
    'users.removeProperty': (input) => unset('properties', input),
    'users.removeCredential': (input) => unset('credentials', input),
    async 'users.setPassword'({ name, password }, caller) {
      const user = directory.get(name);
      // The name is not repeated: it may be the password, given in the wrong place.
      if (user?.type !== Role.USER) throw callError('NOT_FOUND', 'There is no such user.', 'Check the list of users.');
      signIn.setHash(user, await hashPassword(password), caller);
      return {};
    },
    'users.requireSignIn'({ required }) {
      signIn.require(required);
      return {};
    },
    'audit.list': ({ limit = 1_000, ...filter }) => trail.read({ ...filter, limit }),
    'audit.export': (filter) => ({ csv: auditCsv(trail.read(filter)) }),
  };
}
