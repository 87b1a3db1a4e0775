import type { Kernel } from '../../kernel/kernel';
import { checkLevel } from '../../kernel/lifecycle/start-levels';

const KEY = 'bootStartLevel';

/** The level that an operator last set, to which the runtime boots. */
export function bootLevel(kernel: Kernel): number | undefined {
  return kernel.store.documents<number>('runtime').get(KEY);
}

export async function setStartLevels(
  kernel: Kernel,
  { active, initial }: { active?: number; initial?: number },
): Promise<void> {
  if (initial !== undefined) kernel.startLevels.setInitial(initial);
  if (active === undefined) return;
  checkLevel(active);
  kernel.store.documents<number>('runtime').set(KEY, active);
  await kernel.startLevels.setActive(active);
}
