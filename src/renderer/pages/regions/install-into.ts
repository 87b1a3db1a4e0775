import type { LazySource } from '../../install/sources';
import { openInstall } from '../../install/store';
import { toast } from '../../ui/toast';
import type { View } from './store';

export function installInto(view: View, region: string, sources: readonly LazySource[]): void {
  if (sources.length === 0) return;
  if (view.isNew(region))
    return toast({ tone: 'warning', title: `${region} exists only in the draft. Apply that, then install into it.` });
  openInstall(sources, { region });
}
