import type { ReactNode } from 'react';
import { create } from 'zustand';
import { Resolving } from '../../ui/resolving';

const useWorking = create<number>(() => 0);

/** Any lifecycle call may set off a long resolve. */
export function whileWorking<T>(call: Promise<T>): Promise<T> {
  useWorking.setState((calls) => calls + 1, true);
  return call.finally(() => useWorking.setState((calls) => calls - 1, true));
}

export function Working(): ReactNode {
  return <Resolving active={useWorking() > 0} label="Working…" />;
}
