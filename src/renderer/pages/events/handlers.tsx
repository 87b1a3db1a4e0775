import { Ear } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import type { HandlerRow } from '../../../contract/events';
import { href } from '../../state/address';
import { labelOf } from '../../state/bundles';
import { showItem } from '../../state/route';
import { type Query, useQuery } from '../../state/use-query';
import { Status, type Tone } from '../../ui/badge';
import { KeyValues } from '../../ui/content';
import { DataTable } from '../../ui/data-table';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { EmptyState, Notice } from '../../ui/feedback';
import { BundleLink, ObjectLink } from '../../ui/links';
import { NotLoaded } from '../../ui/placeholders';
import type { Column } from '../../ui/table-model';
import { formatNumber } from '../../ui/text';
import styles from './events.module.css';

const REFRESH_MS = 1_000;

const STATES: Record<HandlerRow['state'], [Tone, string]> = {
  ok: ['success', 'Listening'],
  failing: ['danger', 'Failing'],
  hanging: ['warning', 'Hanging'],
  denied: ['warning', 'Denied'],
  ignored: ['danger', 'Ignored'],
};

const State = ({ state }: HandlerRow): ReactNode => <Status tone={STATES[state][0]}>{STATES[state][1]}</Status>;

const counter = (header: string, of: (row: HandlerRow) => number, hideBelow: number): Column<HandlerRow> => ({
  header,
  width: 88,
  align: 'end',
  hideBelow,
  cell: (row) => <span className={of(row) === 0 ? 'muted numeric' : 'numeric'}>{formatNumber(of(row))}</span>,
  sortBy: of,
});

const COLUMNS: Column<HandlerRow>[] = [
  { header: 'State', width: 100, cell: State, sortBy: ({ state }) => state },
  { header: 'Bundle', cell: ({ bundleId }) => <BundleLink id={bundleId} />, sortBy: (row) => labelOf(row.bundleId) },
  {
    header: 'Topics',
    cell: ({ topics, filter = '' }) => <code className="truncate">{`${topics.join(' ')} ${filter}`}</code>,
    sortBy: ({ topics }) => topics.join(),
  },
  counter('Delivered', (row) => row.delivered, 520),
  counter('Failed', (row) => row.failed + row.timedOut, 620),
  counter('Waiting', (row) => row.waiting, 720),
  counter('Dropped', (row) => row.dropped, 800),
];

const rowKey = ({ id }: HandlerRow): number => id;

/** Counters change with each event, so they are fetched while they are looked at, and not pushed. */
export function useHandlers(shown: boolean): Query<HandlerRow[]> {
  const [tick, setTick] = useState(0);
  const query = useQuery('events.handlers', shown ? {} : undefined, tick);
  const due = shown && !query.loading;
  useEffect(() => {
    const timer = due ? setTimeout(() => setTick(tick + 1), REFRESH_MS) : undefined;
    return () => clearTimeout(timer);
  }, [due, tick]);
  return query;
}

export function HandlerPane({ handler }: { handler: HandlerRow }): ReactNode {
  const { id, bundleId, topics, filter, ordered, state, problem } = handler;
  return (
    <DetailPane
      label="Handler"
      title={`Event handler ${id}`}
      subtitle={<State {...handler} />}
      onClose={() => showItem(undefined)}
    >
      <PaneBody>
        <div className={styles.form}>
          {problem && (
            <Notice
              tone={state === 'ok' ? 'neutral' : 'warning'}
              title={state === 'ok' ? 'Its last problem' : undefined}
            >
              {problem}
            </Notice>
          )}
          <KeyValues
            items={[
              ['Bundle', <BundleLink key="bundle" id={bundleId} version />],
              ['Service', <ObjectLink key="service" to={href('services', id)}>{`#${id}`}</ObjectLink>],
              ['Topics', <code key="topics">{topics.join(' ')}</code>],
              ['Filter', filter && <code>{filter}</code>],
              ['Posted events', ordered ? 'One at a time, in order' : 'Several at once'],
              ['Delivered', formatNumber(handler.delivered)],
              ['Failed', formatNumber(handler.failed)],
              ['Timed out', formatNumber(handler.timedOut)],
              ['Waiting', formatNumber(handler.waiting)],
              ['Dropped', formatNumber(handler.dropped)],
            ]}
          />
        </div>
      </PaneBody>
    </DetailPane>
  );
}

export function HandlerTable({ query, openKey }: { query: Query<HandlerRow[]>; openKey?: number }): ReactNode {
  if (!query.data) return <NotLoaded failure={query.failure} />;
  const empty = (
    <EmptyState icon={Ear} title="No bundle handles events">
      Start one that registers an EventHandler service with the property event.topics.
    </EmptyState>
  );
  return (
    <DataTable
      label="Handlers"
      rows={query.data}
      columns={COLUMNS}
      rowKey={rowKey}
      openKey={openKey}
      onOpen={showItem}
      empty={empty}
    />
  );
}
