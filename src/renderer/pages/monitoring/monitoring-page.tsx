import { Database, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { setParams, useParam, useRoute } from '../../state/route';
import { Button } from '../../ui/button';
import { Notice } from '../../ui/feedback';
import { Segmented } from '../../ui/inputs';
import { Page } from '../../ui/page';
import { NotLoaded } from '../../ui/placeholders';
import { count } from '../../ui/text';
import { DashboardView } from './dashboard/dashboard-view';
import { addTile, contentFor } from './dashboard/edits';
import { useDashboards } from './data/dashboards';
import { jobs, variables } from './data/mirrors';
import { useTimeRange } from './data/time-range';
import { startJob } from './jobs/job-dialog';
import { OpenJob } from './jobs/job-pane';
import { JobsView } from './jobs/jobs-view';
import { editRetention } from './retention-dialog';
import { VariablePane } from './variables/variable-pane';

function Actions(): ReactNode {
  const [view, setView] = useParam('view', 'dashboards');
  const running = jobs.use(({ rows }) => rows.filter(({ state }) => state === 'running').length);
  const options = [
    { value: 'dashboards', label: 'Dashboards' },
    { value: 'jobs', label: 'Jobs', count: running || undefined },
  ];
  return (
    <>
      <Button needs="monitor.configure" variant="ghost" icon={Database} onClick={() => void editRetention()}>
        Retention…
      </Button>
      {view === 'jobs' && (
        <Button needs="monitor.startJob" variant="primary" icon={Plus} onClick={() => startJob()}>
          Start a job…
        </Button>
      )}
      <Segmented label="View" value={view} options={options} onChange={setView} />
    </>
  );
}

export default function MonitoringPage(): ReactNode {
  const { dashboards, home, loaded, failure } = useDashboards();
  const total = variables.use((state) => (state.loaded ? state.rows.length : undefined));
  const asked = useRoute(({ item }) => item);
  const [view] = useParam('view');
  const [path] = useParam('variable');
  const named = dashboards.find(({ id }) => id === asked);
  const dashboard = named ?? dashboards.find(({ id }) => id === home) ?? dashboards[0];
  const range = useTimeRange(dashboard?.rangeSeconds);

  if (!loaded || failure || total === undefined)
    return (
      <Page title="Monitoring">
        <NotLoaded failure={failure} />
      </Page>
    );
  const pane = path && (
    <VariablePane
      path={path}
      range={range}
      onAdd={(variable, kind) => {
        setParams({ variable: undefined }, 'push');
        void addTile(dashboard, contentFor(variable, kind));
      }}
    />
  );
  return (
    <Page
      title="Monitoring"
      summary={count(total, 'variable')}
      actions={<Actions />}
      notices={asked !== undefined && !named && <Notice tone="warning">There is no dashboard “{asked}”.</Notice>}
      detail={view === 'jobs' ? <OpenJob /> : pane}
    >
      {view === 'jobs' ? <JobsView /> : <DashboardView dashboard={dashboard} range={range} />}
    </Page>
  );
}
