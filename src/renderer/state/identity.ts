import { create } from 'zustand';
import { includesRole } from '../../contract/access';
import type { Role } from '../../contract/declare';
import type { Identity } from '../../contract/users';

/** Who the console is to its runtime. Undefined until that has answered. */
export const useIdentity = create<Identity | undefined>(() => undefined);

/** For what a page shows and offers. The runtime checks each call regardless. */
export const useHasRole = (role: Role): boolean => useIdentity((identity) => includesRole(identity?.role, role));
