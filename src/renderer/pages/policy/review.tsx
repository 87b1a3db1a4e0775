import { type ReactNode, useState } from 'react';
import type { Failure } from '../../../contract/declare';
import type { Impact } from '../../../contract/diagnosis';
import { failureOf } from '../../state/client';
import { type Query, useQuery } from '../../state/use-query';
import { Button } from '../../ui/button';
import { List, Section } from '../../ui/content';
import { Dialog, showDialog } from '../../ui/dialog';
import { ErrorNotice, Loaded, Notice, useLasting } from '../../ui/feedback';
import { hasImpact, ImpactSummary, ImpactView } from '../../ui/impact-view';
import { Checkbox } from '../../ui/inputs';
import { SelectionBar } from '../../ui/page';
import { Resolving } from '../../ui/resolving';
import { count } from '../../ui/text';
import { toast } from '../../ui/toast';
import { Warnings } from '../../ui/warnings';
import { ChangeBadge, Decision } from './row-view';
import { audienceOf, type Change, changesOf, fieldsOf, type KeyedRow } from './rows';
import { applyDraft, discardDraft, type Draft, isReadable, keepDraft, useChanges, usePolicy } from './store';

function Changes({ changes }: { changes: Change[] }): ReactNode {
  return (
    <List items={changes} limit={6}>
      {({ kind, row }) => (
        <div className="row">
          <Decision decision={row.decision} />
          <span className="spacer truncate">{row.name || `${audienceOf(row)}: ${row.permissions[0]?.text}`}</span>
          <ChangeBadge kind={kind} />
        </div>
      )}
    </List>
  );
}

export function useEmptyMeaning(): string {
  return usePolicy(({ policy }) => policy?.defaults)
    ? 'With no rows, bundles get Permission Admin’s default permissions.'
    : 'An empty policy lifts every restriction: bundles may read any file, reach any host and control the runtime.';
}

const useConflict = (): boolean => usePolicy(({ draft, policy }) => Boolean(draft && draft.base !== policy?.version));

export function Conflict(): ReactNode {
  const { draft, applied } = usePolicy();
  if (!useConflict() || !draft) return null;
  return (
    <Notice
      tone="warning"
      title="The policy has changed since you began this draft"
      action={<Button onClick={keepDraft}>Keep my draft</Button>}
    >
      <p>Applying your draft would undo this. Discard it to start from the new policy.</p>
      <Changes changes={changesOf(draft.before, applied)} />
    </Notice>
  );
}

function usePreview(rows: KeyedRow[] | undefined): Query<Impact> {
  const policy = usePolicy((state) => state.policy);
  return useQuery('policy.preview', rows && { rows: rows.map(fieldsOf) }, policy);
}

/** A long list of changes must not hide a row that hands over control. */
function Critical({ changes }: { changes: Change[] }): ReactNode {
  const rows = new Set(changes.flatMap(({ kind, row }) => (kind !== 'removed' && row.decision === 'allow' ? row : [])));
  const grants = [...rows].flatMap((row) =>
    row.permissions.filter(({ risk }) => risk === 'critical').map(({ text }) => `${audienceOf(row)}: ${text}`),
  );
  if (grants.length === 0) return null;
  return (
    <Notice tone="warning" title="This allows control of the runtime or the machine">
      <List items={grants} limit={3} variant="plain">
        {(text) => <span className="wrap">{text}</span>}
      </List>
    </Notice>
  );
}

function Review({ onClose }: { onClose: () => void }): ReactNode {
  const draft = usePolicy((state) => state.draft);
  const changes = useChanges();
  const preview = usePreview(draft?.rows);
  const conflict = useConflict();
  const emptyMeaning = useEmptyMeaning();
  const [refresh, setRefresh] = useState(true);
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState<Failure>();
  const empty = draft?.rows.length === 0;
  const { broken = [], rewired = [] } = preview.data ?? {};
  const ready = preview.data && !conflict;

  async function apply(): Promise<void> {
    if (!draft || !ready || busy) return;
    setBusy(true);
    setFailure(undefined);
    try {
      await applyDraft(draft, refresh);
      onClose();
      toast({ title: `Applied ${count(changes.length, 'change')}` });
    } catch (thrown) {
      setFailure(failureOf(thrown));
      setBusy(false);
    }
  }
  const footer = (
    <>
      <Resolving active={preview.loading} label="Checking…" />
      <Button data-autofocus onClick={onClose}>
        Keep editing
      </Button>
      <Button
        type="submit"
        variant={empty || broken.length ? 'danger' : 'primary'}
        busy={busy}
        disabled={!ready && !busy}
      >
        {empty ? 'Apply the empty policy' : 'Apply'}
      </Button>
    </>
  );
  return (
    <Dialog
      title="Apply the draft"
      description="All of it takes effect at once. The preview covers wiring: a running bundle meets other denials when it next asks."
      footer={footer}
      onClose={onClose}
      onSubmit={() => void apply()}
    >
      {!busy && <Conflict />}
      {failure && <ErrorNotice title="The draft was not applied" failure={failure} />}
      {empty && <Notice tone="danger">{emptyMeaning}</Notice>}
      <Critical changes={changes} />
      <Section title="Changes" count={changes.length}>
        <Changes changes={changes} />
      </Section>
      <Warnings
        warnings={changes.flatMap(({ kind, row }) => (kind === 'new' || kind === 'edited' ? row.warnings : []))}
      />
      <Loaded query={preview}>
        {(impact) =>
          hasImpact(impact) ? <ImpactView impact={impact} /> : <Notice>Every bundle resolves as before.</Notice>
        }
      </Loaded>
      {broken.length + rewired.length > 0 && (
        <Checkbox checked={refresh} onChange={setRefresh}>
          Refresh these bundles now. Otherwise they keep their wires until the next refresh.
        </Checkbox>
      )}
    </Dialog>
  );
}

export function DraftBar({ draft }: { draft: Draft }): ReactNode {
  const changes = useChanges();
  const readable = isReadable(draft);
  // A preview runs the resolver, so it waits for a pause in the typing.
  const settled = useLasting(readable && changes.length > 0, 300);
  const { data, failure } = usePreview(settled ? draft.rows : undefined);
  const error = draft.typed?.reading?.error;
  return (
    <SelectionBar label={error ? 'The text has an error' : `${count(changes.length, 'change')} in the draft`}>
      <span className="spacer truncate muted">{failure?.message ?? (data && <ImpactSummary impact={data} />)}</span>
      <Button onClick={discardDraft}>Discard</Button>
      <Button
        variant="primary"
        disabled={!readable || changes.length === 0}
        onClick={() => showDialog((close) => <Review onClose={close} />)}
      >
        Review and apply…
      </Button>
    </SelectionBar>
  );
}
