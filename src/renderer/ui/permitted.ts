import { useIdentity } from '../state/identity';
import { type Need, refusalOf } from '../state/roles';
import { toast } from './toast';

/** For a key, a drag or a drop, which has no button to disable. A refusal becomes a toast. */
export function permitted(need: Need): boolean {
  const refusal = refusalOf(need, useIdentity.getState());
  if (refusal) toast({ tone: 'warning', title: refusal });
  return !refusal;
}
