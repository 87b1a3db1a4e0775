import { CircleCheck, Link } from 'lucide-react';
import { type ReactNode, useEffect, useMemo } from 'react';
import type { BundleRow } from '../../../contract/bundles';
import type { Diagnosis, RootCause } from '../../../contract/diagnosis';
import { FirstSteps } from '../../install/first-run';
import { href } from '../../state/address';
import { labelOf, useBundles } from '../../state/bundles';
import { refreshDiagnosis, useDiagnosis } from '../../state/diagnosis';
import { showItem, useParam, useRoute } from '../../state/route';
import { Button, LinkButton } from '../../ui/button';
import { List } from '../../ui/content';
import { DataTable } from '../../ui/data-table';
import { EmptyState, Notice } from '../../ui/feedback';
import { SearchInput } from '../../ui/inputs';
import { BundleLink } from '../../ui/links';
import { Page } from '../../ui/page';
import { NoMatches, NotLoaded } from '../../ui/placeholders';
import { Resolving } from '../../ui/resolving';
import type { Column } from '../../ui/table-model';
import { count, formatNumber, searchFor } from '../../ui/text';
import { resolveBundles } from '../bundles/actions';
import { Working } from '../bundles/working';
import { CausePane } from './cause-pane';
import { hasFailed } from './failed';
import { KIND_LABELS } from './kinds';
import styles from './problems.module.css';

const rowKey = ({ id }: RootCause): string => id;
const LEADING_CAUSES = 3;

function columnsFor(unresolved: number): Column<RootCause>[] {
  const blocks = ({ blocks: { length } }: RootCause): ReactNode => (
    <span className={styles.blocks}>
      {formatNumber(length)}
      <span>
        <span style={{ width: `${(100 * length) / unresolved}%` }} />
      </span>
    </span>
  );
  const cause = ({ kind, summary }: RootCause): ReactNode => (
    <span className={styles.summary} title={summary}>
      <span className={styles.kind}>{KIND_LABELS[kind]}</span> {summary}
    </span>
  );
  return [
    { header: 'Blocks', width: 72, cell: blocks, sortBy: (row) => row.blocks.length },
    { header: 'Root cause', cell: cause, sortBy: ({ kind }) => KIND_LABELS[kind] },
  ];
}

function headlineOf({ rootCauses, unresolved }: Diagnosis): string {
  const start = `${count(unresolved.length, 'bundle does', 'bundles do')} not resolve, for ${count(rootCauses.length, 'reason')}.`;
  if (rootCauses.length <= LEADING_CAUSES) return start;
  const blocked = new Set(rootCauses.slice(0, LEADING_CAUSES).flatMap(({ blocks }) => blocks));
  return `${start} The first ${LEADING_CAUSES} block ${formatNumber(blocked.size)} of them.`;
}

function Failures({ bundles }: { bundles: BundleRow[] }): ReactNode {
  return (
    <Notice tone="danger" title={count(bundles.length, 'bundle resolves but failed', 'bundles resolve but failed')}>
      <List items={bundles} limit={2} variant="plain">
        {({ id, failure }) => (
          <div className={styles.failure}>
            <BundleLink id={id} />
            <span className="truncate" title={failure?.message}>
              {failure?.message}
            </span>
          </div>
        )}
      </List>
    </Notice>
  );
}

export default function ProblemsPage(): ReactNode {
  const { diagnosis, failure, loading } = useDiagnosis();
  const bundles = useBundles(({ rows }) => rows);
  const item = useRoute((route) => route.item);
  const [search, setSearch] = useParam('q');
  useEffect(() => {
    // Hooks, regions and policy can change the answer with no change to any bundle.
    if (useBundles.getState().loaded) void refreshDiagnosis();
  }, []);

  const columns = useMemo(() => columnsFor(diagnosis?.unresolved.length ?? 0), [diagnosis]);
  const shown = useMemo(() => {
    const matches = searchFor(search);
    const causes = diagnosis?.rootCauses ?? [];
    return search
      ? causes.filter(({ kind, summary, blocks }) =>
          matches(`${KIND_LABELS[kind]} ${summary} ${blocks.map(labelOf).join(' ')}`),
        )
      : causes;
  }, [diagnosis, search]);

  const failed = bundles.filter(hasFailed);
  const waiting = bundles.some(({ state }) => state === 'INSTALLED');
  const frame = {
    title: 'Problems',
    notices: failed.length > 0 && <Failures bundles={failed} />,
    actions: (
      <>
        <Resolving active={loading} label="Diagnosing…" />
        <Working />
        {waiting && (
          <Button needs="bundles.resolve" icon={Link} onClick={() => void resolveBundles().then(refreshDiagnosis)}>
            Resolve again
          </Button>
        )}
      </>
    ),
  };

  if (!diagnosis)
    return (
      <Page {...frame}>
        <NotLoaded failure={failure} />
      </Page>
    );
  if (diagnosis.rootCauses.length === 0) {
    return (
      <Page {...frame}>
        <EmptyState
          icon={CircleCheck}
          tone="success"
          title={
            bundles.length <= 1
              ? 'Nothing to diagnose yet'
              : waiting
                ? 'Every bundle can resolve'
                : 'Every bundle resolves'
          }
          actions={
            bundles.length > 1 ? (
              <LinkButton href={href('dependencies')}>See how they are wired</LinkButton>
            ) : (
              <FirstSteps />
            )
          }
        >
          When a bundle does not resolve, its root cause and the remedy appear here.
        </EmptyState>
      </Page>
    );
  }
  const open = diagnosis.rootCauses.find(({ id }) => id === item) ?? shown[0];
  return (
    <Page
      {...frame}
      toolbar={
        <>
          <SearchInput label="Search causes and bundles" value={search} onChange={setSearch} />
          <p className={styles.headline}>{headlineOf(diagnosis)}</p>
        </>
      }
      detail={open && <CausePane cause={open} diagnosis={diagnosis} />}
    >
      <DataTable
        label="Root causes"
        rows={shown}
        columns={columns}
        rowKey={rowKey}
        rowHeight={54}
        defaultSort={{ header: 'Blocks', descending: true }}
        openKey={open?.id}
        onOpen={showItem}
        empty={<NoMatches what="causes" onClear={() => setSearch('')} />}
      />
    </Page>
  );
}
