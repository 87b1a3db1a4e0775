// What the operator's role lets the console offer. The runtime checks each call regardless.
import { create } from 'zustand';
import type { ProcedureName } from '../../contract';
import { includesRole } from '../../contract/access';
import type { Role } from '../../contract/declare';
import type { Identity } from '../../contract/users';
import { useIdentity } from './identity';

/** The call that an action makes. `admin` is for one whose input decides, such as a path on the runtime's machine. */
export type Need = ProcedureName | 'admin';

const useDeclared = create<{ procedures?: Readonly<Record<ProcedureName, { role: Role }>> }>(() => ({}));

/** The contract brings zod along, so it is no part of the first paint, and an admin's console never loads it. */
export async function loadRoles(): Promise<void> {
  await import('./zod-without-eval');
  const { procedures } = await import('../../contract');
  useDeclared.setState({ procedures });
}

export function startRoles(): void {
  useIdentity.subscribe((identity) => identity?.role && identity.role !== 'admin' && void loadRoles());
}

/** Why this identity may not do it, or nothing if it may. */
export function refusalOf(need: Need | undefined, identity: Identity | undefined): string | undefined {
  if (!need || !identity?.role || identity.role === 'admin') return undefined;
  const role = need === 'admin' ? need : useDeclared.getState().procedures?.[need].role;
  if (!role) return 'What your role allows is not known yet. If this lasts, reload the console.';
  return includesRole(identity.role, role) ? undefined : `This needs the role ${role}. Yours is ${identity.role}.`;
}

export function useRefusal(need: Need | undefined): string | undefined {
  useDeclared();
  return useIdentity((identity) => refusalOf(need, identity));
}
