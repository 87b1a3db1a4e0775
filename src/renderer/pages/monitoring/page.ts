import { ChartLine, LayoutDashboard } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';
import { href } from '../../state/address';
import { navigate } from '../../state/route';
import { startDashboards, useDashboards } from './data/dashboards';
import { jobs, variables } from './data/mirrors';

export default {
  route: 'monitoring',
  title: 'Monitoring',
  icon: ChartLine,
  group: 'Observe',
  order: 1,
  component: lazy(() => import('./monitoring-page')),
  commands: () =>
    useDashboards.getState().dashboards.map(({ id, title }) => ({
      label: title,
      hint: 'Dashboard',
      icon: LayoutDashboard,
      run: () => navigate(href('monitoring', id)),
    })),
  start() {
    variables.start();
    jobs.start();
    startDashboards();
  },
} satisfies PageDescriptor;
