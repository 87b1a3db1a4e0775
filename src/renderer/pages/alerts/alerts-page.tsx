import { Bell, BellPlus, CheckCheck } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import type { Threshold } from '../../../contract/monitoring/alerts';
import { href, toId } from '../../state/address';
import { navigate, useParam, useRoute } from '../../state/route';
import { Button } from '../../ui/button';
import { DataTable } from '../../ui/data-table';
import { EmptyState } from '../../ui/feedback';
import { SearchInput, Segmented } from '../../ui/inputs';
import { Page } from '../../ui/page';
import { permitted } from '../../ui/permitted';
import { NoMatches, NotLoaded } from '../../ui/placeholders';
import type { RowKey } from '../../ui/table-model';
import { searchFor } from '../../ui/text';
import { notificationPermission } from './announce';
import { ALERT_COLUMNS, THRESHOLD_COLUMNS } from './columns';
import { acknowledge, AlertPane, deleteThreshold, ThresholdPane } from './panes';
import { alerts, thresholds } from './store';
import { editThreshold } from './threshold-dialog';

const rowKey = ({ id }: { id: number }): number => id;

/** A browser asks for leave only when the operator has pressed something. */
function AskToNotify(): ReactNode {
  const [permission, setPermission] = useState(notificationPermission);
  if (permission === 'granted') return null;
  if (permission === 'denied') return <span className="muted">This browser blocks desktop notifications</span>;
  return (
    <Button variant="ghost" icon={Bell} onClick={() => void Notification.requestPermission().then(setPermission)}>
      Allow desktop notifications
    </Button>
  );
}

function useMatching<Row extends { threshold: Threshold }>(rows: readonly Row[], search: string): Row[] {
  return useMemo(() => {
    const matches = searchFor(search);
    return rows.filter(({ threshold }) => matches(`${threshold.name} ${threshold.variable}`));
  }, [rows, search]);
}

export default function AlertsPage(): ReactNode {
  const [history, rules] = [alerts.use(), thresholds.use()];
  const [view] = useParam('view', 'alerts');
  const [search, setSearch] = useParam('q');
  const openId = toId(useRoute(({ item }) => item));
  const [shownAlerts, shownRules] = [useMatching(history.rows, search), useMatching(rules.rows, search)];
  const failure = history.failure ?? rules.failure;
  if (!history.loaded || !rules.loaded || failure)
    return (
      <Page title="Alerts">
        <NotLoaded failure={failure} />
      </Page>
    );

  const ofRules = view === 'thresholds';
  const [alert, rule] = ofRules ? [undefined, rules.byId.get(openId ?? -1)] : [history.byId.get(openId ?? -1)];
  const firing = history.rows.filter(({ resolvedAt }) => resolvedAt === undefined).length;
  const unseen = history.rows.filter(({ acknowledgedAt }) => acknowledgedAt === undefined).map(rowKey);
  const views = [
    { value: 'alerts', label: 'History', count: history.rows.length },
    { value: 'thresholds', label: 'Thresholds', count: rules.rows.length },
  ];
  const add = (
    <Button needs="thresholds.save" variant="primary" icon={BellPlus} onClick={() => editThreshold()}>
      New threshold…
    </Button>
  );
  const table = {
    rowKey,
    openKey: openId,
    // The zoom of one pane's chart does not carry over to the next.
    onOpen: (key: RowKey | undefined, mode: 'push' | 'replace') =>
      navigate(href('alerts', key, { view, q: search }), mode),
    empty: search ? (
      <NoMatches what={ofRules ? 'thresholds' : 'alerts'} onClear={() => setSearch('')} />
    ) : (
      <EmptyState icon={Bell} title={ofRules ? 'No thresholds' : 'No alerts so far'}>
        A threshold watches a status variable, and raises an alert when that is too high, too low, in a certain state or
        silent.
      </EmptyState>
    ),
  };
  return (
    <Page
      title="Alerts"
      summary={firing > 0 && `${firing} firing`}
      actions={
        <>
          <Button
            needs="alerts.acknowledge"
            icon={CheckCheck}
            disabled={unseen.length === 0}
            onClick={() => acknowledge(unseen)}
          >
            Acknowledge all
          </Button>
          {add}
        </>
      }
      toolbar={
        <>
          <Segmented
            label="View"
            value={view}
            options={views}
            onChange={(next) => navigate(href('alerts', undefined, { view: next }))}
          />
          <SearchInput
            label={view === 'thresholds' ? 'Search thresholds' : 'Search alerts'}
            value={search}
            onChange={setSearch}
          />
          <span className="spacer" />
          <AskToNotify />
        </>
      }
      detail={(alert && <AlertPane key={alert.id} alert={alert} />) ?? (rule && <ThresholdPane row={rule} />)}
    >
      {ofRules ? (
        <DataTable
          key="thresholds"
          label="Thresholds"
          rows={shownRules}
          columns={THRESHOLD_COLUMNS}
          defaultSort={{ header: 'Threshold' }}
          onDelete={({ threshold }) => permitted('thresholds.delete') && void deleteThreshold(threshold)}
          {...table}
        />
      ) : (
        <DataTable
          label="Alerts"
          rows={shownAlerts}
          columns={ALERT_COLUMNS}
          defaultSort={{ header: 'Raised', descending: true }}
          {...table}
        />
      )}
    </Page>
  );
}
