import { ArrowDownToLine, Eraser, Lock, Pause, Radio, Send } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { isTopicPattern } from '../../../api/event/topics';
import type { SeenEvent } from '../../../contract/events';
import { href, toId } from '../../state/address';
import { useRefusal } from '../../state/roles';
import { navigate, useParam, useRoute } from '../../state/route';
import { Button } from '../../ui/button';
import { checkFilter } from '../../ui/check-filter';
import { DataTable } from '../../ui/data-table';
import { EmptyState, Notice } from '../../ui/feedback';
import { FieldNote, SearchInput, Segmented } from '../../ui/inputs';
import { BundleLink } from '../../ui/links';
import { Page } from '../../ui/page';
import type { Column } from '../../ui/table-model';
import { count, formatNumber, formatTime } from '../../ui/text';
import { EventPane } from './event-pane';
import styles from './events.module.css';
import { HandlerPane, HandlerTable, useHandlers } from './handlers';
import { openSend } from './send-dialog';
import { MAX_EVENTS, useEvents } from './use-events';

const VIEWS = [
  { value: 'live', label: 'Live' },
  { value: 'handlers', label: 'Handlers' },
];

/** The end of a topic says the most, so its start is what gets cut. */
function TopicCell({ topic }: SeenEvent): ReactNode {
  const at = topic.lastIndexOf('/');
  return (
    <code className={styles.topic} title={topic}>
      <span className="muted truncate">{topic.slice(0, Math.max(0, at))}</span>
      {topic.slice(Math.max(0, at))}
    </code>
  );
}

/** Objects are left to the pane, unless there is nothing else. */
function summaryOf({ properties }: SeenEvent): string {
  const plain = properties.filter(({ type }) => type !== 'object');
  return (plain.length > 0 ? plain : properties)
    .map(({ key, value }) => `${key}=${value}`)
    .join(', ')
    .slice(0, 300);
}

const COLUMNS: Column<SeenEvent>[] = [
  { header: 'Time', width: 102, cell: ({ time }) => <code className="muted">{formatTime(time)}</code> },
  { header: 'Topic', width: 'minmax(0, 3fr)', cell: TopicCell },
  {
    header: 'Publisher',
    width: 'minmax(0, 170px)',
    hideBelow: 760,
    cell: ({ publisherId, publisher }) => <BundleLink id={publisherId} label={publisher} />,
  },
  {
    header: 'Properties',
    width: 'minmax(0, 3fr)',
    hideBelow: 520,
    cell: (event) => <code className="muted truncate">{summaryOf(event)}</code>,
  },
];

const rowKey = ({ sequence }: SeenEvent): number => sequence;

/** What to watch, from the address, and the fields that set it. */
function useInterest(): { topics?: string; filter: string; fields: ReactNode } {
  const noteId = useId();
  const [topicText, setTopics] = useParam('topics');
  const [filterText, setFilter] = useParam('filter');
  const patterns = topicText.split(/[\s,]+/).filter(Boolean);
  const wrong = patterns.find((pattern) => !isTopicPattern(pattern));
  const filter = filterText.trim();
  const filterError = filter ? checkFilter(filter) : undefined;
  const error = wrong ? `"${wrong}" is not a topic. Write it like com/acme/tank/FULL or com/acme/*.` : filterError;
  const field = { className: styles.field, 'aria-describedby': noteId };
  const fields = (
    <div className="spacer">
      <div className="row">
        <SearchInput
          {...field}
          label="Topics"
          placeholder="Topics, such as org/osgi/*"
          aria-invalid={Boolean(wrong)}
          value={topicText}
          onChange={setTopics}
        />
        <SearchInput
          {...field}
          label="Filter"
          placeholder="Filter, such as (value>=80)"
          aria-invalid={Boolean(filterError)}
          value={filterText}
          onChange={setFilter}
        />
      </div>
      <FieldNote id={noteId} error={error} />
    </div>
  );
  return { topics: error ? undefined : patterns.join(' ') || '*', filter, fields };
}

export default function EventsPage(): ReactNode {
  const { item, params } = useRoute();
  const live = params.view !== 'handlers';
  const { topics, filter, fields } = useInterest();
  const refusal = useRefusal('events.watch');
  const stream = useEvents(refusal ? undefined : topics, filter);
  const handlers = useHandlers(!live);
  // A pause holds the rows still, with the one that is open, until other events are asked for.
  const scope = `${topics} ${filter}`;
  const [paused, setPaused] = useState<{ scope: string; events: readonly SeenEvent[]; open?: number }>();
  if (paused && paused.scope !== scope) setPaused(undefined);
  const events = paused?.events ?? stream.events;
  const pause = (open?: number): void => setPaused({ scope, events, open });
  const newer = (stream.events.at(-1)?.sequence ?? 0) - (events.at(-1)?.sequence ?? 0);
  const event = events.find(({ sequence }) => sequence === paused?.open);
  const handler = handlers.data?.find(({ id }) => id === toId(item));

  function clear(): void {
    setPaused(undefined);
    stream.clear();
  }
  const controls = (
    <>
      <Button variant="ghost" icon={Eraser} disabled={events.length === 0} onClick={clear}>
        Clear
      </Button>
      <Button
        variant={paused ? 'primary' : 'default'}
        icon={paused ? ArrowDownToLine : Pause}
        onClick={() => (paused ? setPaused(undefined) : pause())}
      >
        {paused ? `Follow${newer > 0 ? ` (${formatNumber(newer)} new)` : ''}` : 'Pause'}
      </Button>
    </>
  );
  const empty = refusal ? (
    <EmptyState icon={Lock} title="You cannot watch events">
      {refusal}
    </EmptyState>
  ) : (
    <EmptyState
      icon={Radio}
      title={stream.watching ? 'Waiting for events' : topics && !stream.failure ? 'Connecting…' : 'Not watching'}
    >
      {stream.failure
        ? `${stream.failure.message} ${stream.failure.remedy ?? ''}`
        : topics
          ? 'They appear as they happen, while this page is open. Start or stop a bundle, or send one yourself.'
          : 'Correct the topics or the filter above.'}
    </EmptyState>
  );

  return (
    <Page
      title="Events"
      summary={
        live
          ? `${events.length === MAX_EVENTS ? 'The last ' : ''}${count(events.length, 'event')}`
          : handlers.data && count(handlers.data.length, 'handler')
      }
      actions={
        <>
          {live && !refusal && controls}
          <Button needs="events.send" icon={Send} onClick={() => openSend(live ? event?.topic : undefined)}>
            Send…
          </Button>
        </>
      }
      toolbar={
        <div className={styles.toolbar}>
          <Segmented
            label="View"
            value={live ? 'live' : 'handlers'}
            options={VIEWS}
            onChange={(view) =>
              navigate(href('events', undefined, { ...params, view: view === 'live' ? undefined : view }))
            }
          />
          {live && !refusal && fields}
        </div>
      }
      notices={
        live &&
        stream.dropped > 0 && (
          <Notice tone="warning">
            {count(stream.dropped, 'event')} came too fast to show; their handlers are not affected. Narrow the topics
            or add a filter.
          </Notice>
        )
      }
      detail={
        live
          ? event && <EventPane event={event} onClose={() => pause()} />
          : handler && <HandlerPane handler={handler} />
      }
    >
      {live ? (
        <DataTable
          label="Events"
          rows={events}
          columns={COLUMNS}
          rowKey={rowKey}
          rowHeight={26}
          openKey={event?.sequence}
          onOpen={(key) => pause(key === undefined ? undefined : Number(key))}
          follow={!paused}
          onLeaveEnd={() => setPaused((before) => before ?? { scope, events })}
          empty={empty}
        />
      ) : (
        <HandlerTable query={handlers} openKey={handler?.id} />
      )}
    </Page>
  );
}
