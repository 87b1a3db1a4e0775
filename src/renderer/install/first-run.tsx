import { PackagePlus, Sparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import { openHomeDashboard } from '../pages/monitoring/data/dashboards';
import { client } from '../state/client';
import { Button } from '../ui/button';
import { count } from '../ui/text';
import { attempt, toast } from '../ui/toast';
import { openInstall } from './store';

const useLoading = create<boolean>(() => false);

export async function loadExamples(): Promise<void> {
  useLoading.setState(true, true);
  const loaded = await attempt('Could not load the examples', client.call('examples.load', {}));
  useLoading.setState(false, true);
  if (!loaded) return;
  toast({ title: `Loaded ${count(loaded.bundleIds.length, 'example bundle')}` });
  openHomeDashboard();
}

/** The two ways to fill an empty runtime. */
export function FirstSteps(): ReactNode {
  return (
    <>
      <Button
        needs="examples.load"
        variant="primary"
        icon={Sparkles}
        busy={useLoading()}
        onClick={() => void loadExamples()}
      >
        Load the examples
      </Button>
      <Button needs="staging.add" icon={PackagePlus} onClick={() => openInstall()}>
        Install your own…
      </Button>
    </>
  );
}
