import { Layers, Link, Package, PackagePlus, RefreshCw, Sparkles } from 'lucide-react';
import { lazy } from 'react';
import { loadExamples } from '../../install/first-run';
import { openInstall } from '../../install/store';
import type { PageDescriptor } from '../../shell/pages';
import { useBundles } from '../../state/bundles';
import { refreshBundles, resolveBundles } from './actions';
import { editFrameworkLevels } from './start-levels';

export default {
  route: 'bundles',
  title: 'Bundles',
  icon: Package,
  group: 'Runtime',
  order: 10,
  component: lazy(() => import('./bundles-page')),
  useBadge: () => ({ count: useBundles(({ rows }) => rows.length), meaning: 'installed' }),
  commands: () => [
    { label: 'Install bundles…', needs: 'staging.add', icon: PackagePlus, run: () => openInstall() },
    { label: 'Resolve all bundles', needs: 'bundles.resolve', icon: Link, run: () => resolveBundles() },
    { label: 'Refresh pending bundles…', needs: 'bundles.refresh', icon: RefreshCw, run: () => refreshBundles() },
    { label: 'Set the framework’s start level…', needs: 'startLevel.set', icon: Layers, run: editFrameworkLevels },
    { label: 'Load the examples', needs: 'examples.load', icon: Sparkles, run: loadExamples },
  ],
} satisfies PageDescriptor;
