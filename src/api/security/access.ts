// Each bundle that imports these from `mortise` gets a pair of its own from the sandbox. These serve other code.
import { IllegalStateException } from '../errors';
import type { Permission } from '../permissions';

/**
 * Runs `action` on this bundle's own authority: checks within it, also after an `await`, leave out whoever called
 * the bundle. It never gives the bundle more than it has been granted.
 */
export function doPrivileged<T>(action: () => T): T {
  return action();
}

/** Throws SecurityException unless this bundle and every other on the call chain has the permission. */
export function checkPermission(permission: Permission): void {
  throw new IllegalStateException(`${String(permission)} can be checked only in a bundle's code.`, {
    remedy: 'Outside a bundle, ask Bundle.hasPermission.',
  });
}
