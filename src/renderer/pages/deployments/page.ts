import { Download, Rocket, Upload } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';
import { openExport, pickPackages } from './actions';
import { startDeployments, useDeployments } from './store';

export default {
  route: 'deployments',
  title: 'Deployments',
  icon: Rocket,
  group: 'Runtime',
  order: 50,
  component: lazy(() => import('./deployments-page')),
  useBadge: () => ({ count: useDeployments(({ packages }) => packages?.length ?? 0), meaning: 'packages' }),
  commands: () => [
    { label: 'Deploy a package…', needs: 'deployments.stage', icon: Upload, run: pickPackages },
    { label: 'Export bundles as a package…', needs: 'deployments.export', icon: Download, run: openExport },
  ],
  start: startDeployments,
} satisfies PageDescriptor;
