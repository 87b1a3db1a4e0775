import { TriangleAlert } from 'lucide-react';
import { lazy } from 'react';
import type { PageBadge, PageDescriptor } from '../../shell/pages';
import { useBundles } from '../../state/bundles';
import { useDiagnosis } from '../../state/diagnosis';
import { hasFailed } from './failed';

function useBadge(): PageBadge {
  const causes = useDiagnosis(({ diagnosis }) => diagnosis?.rootCauses.length ?? 0);
  const failed = useBundles(({ rows }) => rows.filter(hasFailed).length);
  return { count: causes + failed, meaning: 'to look at', tone: failed > 0 ? 'danger' : 'warning' };
}

export default {
  route: 'problems',
  title: 'Problems',
  icon: TriangleAlert,
  group: 'Runtime',
  order: 30,
  component: lazy(() => import('./problems-page')),
  useBadge,
} satisfies PageDescriptor;
