import { ArrowDownToLine, Copy, Eraser, Pause, ScrollText, SlidersHorizontal } from 'lucide-react';
import { type ReactNode, useDeferredValue, useMemo, useState } from 'react';
import { LOG_LEVELS } from '../../../api/log';
import type { LogEntry } from '../../../contract/log';
import { toId } from '../../state/address';
import { client } from '../../state/client';
import { setParams, showItem, useParam, useRoute } from '../../state/route';
import { Badge } from '../../ui/badge';
import { BundlePicker } from '../../ui/bundle-picker';
import { Button } from '../../ui/button';
import { CodeBlock, KeyValues, Section } from '../../ui/content';
import { DataTable } from '../../ui/data-table';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { confirm } from '../../ui/dialog';
import { EmptyState } from '../../ui/feedback';
import { SearchInput, Select } from '../../ui/inputs';
import { BundleLink } from '../../ui/links';
import { Page } from '../../ui/page';
import { NoMatches, NotLoaded } from '../../ui/placeholders';
import type { Column } from '../../ui/table-model';
import { capitalized, count, formatNumber, formatTime, searchFor } from '../../ui/text';
import { attempt, copyText } from '../../ui/toast';
import { entryText, type Level, LEVEL_TONES, timestampOf } from './entries';
import { openLevels } from './levels-dialog';
import styles from './log.module.css';
import { useLog } from './use-log';

const LINE_LENGTH = 400;

function MessageCell({ message, stack, level }: LogEntry): ReactNode {
  return (
    <>
      <code className={styles.message} data-level={level}>
        {message.slice(0, LINE_LENGTH).replaceAll('\n', ' ↵ ')}
      </code>
      {stack && <Badge>stack</Badge>}
    </>
  );
}

const COLUMNS: Column<LogEntry>[] = [
  {
    header: 'Time',
    width: 102,
    cell: ({ time }) => (
      <code className="muted" title={timestampOf(time)}>
        {formatTime(time)}
      </code>
    ),
  },
  {
    header: 'Level',
    width: 56,
    cell: ({ level }) => (
      <code className={styles.level} data-tone={LEVEL_TONES[level]}>
        {level}
      </code>
    ),
  },
  {
    header: 'Bundle',
    width: 'clamp(160px, 26%, 320px)',
    hideBelow: 620,
    cell: ({ bundleId, bundle }) => <BundleLink id={bundleId} label={bundle} />,
  },
  { header: 'Message', cell: MessageCell },
];

const LEVEL_OPTIONS = LOG_LEVELS.toReversed().map((value) => ({
  value,
  label: value === 'TRACE' ? 'All levels' : `${capitalized(value)} ${value === 'AUDIT' ? 'only' : 'and above'}`,
}));

const rowKey = ({ sequence }: LogEntry): number => sequence;

async function clearLog(): Promise<void> {
  const body = 'This deletes every entry from the runtime, also those that the filters hide.';
  if (await confirm({ title: 'Clear the log?', body, action: 'Clear', danger: true }))
    await attempt('Could not clear the log', client.call('log.clear', {}));
}

function EntryPane({ entry }: { entry: LogEntry }): ReactNode {
  const copy = (
    <Button icon={Copy} onClick={() => void copyText(entryText(entry), 'the entry')}>
      Copy
    </Button>
  );
  return (
    <DetailPane
      label="Log entry"
      title={capitalized(entry.level)}
      subtitle={timestampOf(entry.time)}
      actions={copy}
      defaultShare={42}
      onClose={() => showItem(undefined)}
    >
      <PaneBody>
        <KeyValues
          items={[
            ['Bundle', <BundleLink key="bundle" id={entry.bundleId} label={entry.bundle} />],
            ['Logger', entry.logger],
          ]}
        />
        <Section title="Message">
          <CodeBlock label="Message" text={entry.message} />
        </Section>
        {entry.stack && (
          <Section title="Stack trace">
            <CodeBlock label="Stack trace" text={entry.stack} />
          </Section>
        )}
      </PaneBody>
    </DetailPane>
  );
}

/** A pause holds the rows still, so that none scrolls away while it is read. Another `scope` ends it. */
function usePause(
  live: readonly LogEntry[] | undefined,
  scope: string,
): { held?: readonly LogEntry[]; pause: () => void; resume: () => void } {
  const [paused, setPaused] = useState<{ entries?: readonly LogEntry[]; scope: string }>();
  if (paused && (paused.scope !== scope || live?.length === 0) && paused.entries !== live) setPaused(undefined);
  const held = paused?.scope === scope ? paused.entries : undefined;
  return { held, pause: () => held ?? setPaused({ entries: live, scope }), resume: () => setPaused(undefined) };
}

export default function LogPage(): ReactNode {
  const openKey = toId(useRoute(({ item }) => item));
  const [search, setSearch] = useParam('q');
  const [levelText, setLevel] = useParam('level', 'TRACE');
  const level: Level = LOG_LEVELS.find((each) => each === levelText) ?? 'TRACE';
  const bundleId = toId(useParam('bundle')[0]);
  const { entries: live, failure } = useLog(level, bundleId);
  const { held, pause, resume } = usePause(live, `${level} ${bundleId}`);
  const entries = held ?? live;
  const settledSearch = useDeferredValue(search);
  const shown = useMemo(() => {
    const matches = searchFor(settledSearch);
    return (
      (settledSearch
        ? entries?.filter(({ bundle, message, stack = '' }) => matches(`${bundle} ${message} ${stack}`))
        : entries) ?? []
    );
  }, [entries, settledSearch]);

  const open = openKey === undefined ? undefined : entries?.find(({ sequence }) => sequence === openKey);
  const newer =
    held && live
      ? live.length - 1 - live.findLastIndex(({ sequence }) => sequence <= (held.at(-1)?.sequence ?? -1))
      : 0;
  const filtered = Boolean(search) || level !== 'TRACE' || bundleId !== undefined;
  const empty = filtered ? (
    <NoMatches what="entries" onClear={() => setParams({ q: undefined, level: undefined, bundle: undefined })} />
  ) : (
    <EmptyState icon={ScrollText} title="The log is empty">
      Start a bundle. What it writes to its console appears here as it happens.
    </EmptyState>
  );

  return (
    <Page
      title="Log"
      summary={entries && count(shown.length, 'entry', 'entries')}
      actions={
        <>
          <Button
            variant="ghost"
            icon={Copy}
            disabled={shown.length === 0}
            onClick={() => void copyText(shown.map(entryText).join('\n'), count(shown.length, 'entry', 'entries'))}
          >
            Copy all
          </Button>
          <Button variant="ghost" icon={SlidersHorizontal} onClick={openLevels}>
            Levels…
          </Button>
          <Button needs="log.clear" variant="ghost" icon={Eraser} onClick={() => void clearLog()}>
            Clear…
          </Button>
          <Button
            variant={held ? 'primary' : 'default'}
            icon={held ? ArrowDownToLine : Pause}
            onClick={held ? resume : pause}
          >
            {held ? `Follow${newer > 0 ? ` (${formatNumber(newer)} new)` : ''}` : 'Pause'}
          </Button>
        </>
      }
      toolbar={
        <>
          <SearchInput label="Search the log" value={search} onChange={setSearch} />
          <Select label="Level" value={level} options={LEVEL_OPTIONS} onChange={setLevel} />
          <BundlePicker
            label="Bundle"
            none="All bundles"
            value={bundleId}
            onChange={(bundle) => setParams({ bundle })}
          />
        </>
      }
      detail={open && <EntryPane entry={open} />}
    >
      {entries ? (
        <DataTable
          label="Log"
          rows={shown}
          columns={COLUMNS}
          rowKey={rowKey}
          rowHeight={26}
          openKey={open?.sequence}
          onOpen={(key, mode) => {
            pause();
            showItem(key, mode);
          }}
          follow={!held}
          onLeaveEnd={pause}
          empty={empty}
        />
      ) : (
        <NotLoaded failure={failure} />
      )}
    </Page>
  );
}
