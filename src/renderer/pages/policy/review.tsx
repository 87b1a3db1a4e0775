import { type ReactNode, useState } from 'react';
import type { Impact } from '../../../contract/diagnosis';
import { type Query, useQuery } from '../../state/use-query';
import { Button } from '../../ui/button';
import { List, Section } from '../../ui/content';
import { showDialog } from '../../ui/dialog';
import { DraftReview } from '../../ui/draft-review';
import { Loaded, Notice, useLasting } from '../../ui/feedback';
import { hasImpact, ImpactSummary, ImpactView } from '../../ui/impact-view';
import { Checkbox } from '../../ui/inputs';
import { SelectionBar } from '../../ui/page';
import { count } from '../../ui/text';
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
  const [allowEmpty, setAllowEmpty] = useState(false);
  const empty = draft?.rows.length === 0;
  const { broken = [], rewired = [] } = preview.data ?? {};
  return (
    <DraftReview
      changes={changes.length}
      caveat="The preview covers wiring: a running bundle meets other denials when it next asks."
      action={empty ? 'Apply the empty policy' : undefined}
      checking={preview.loading}
      harmful={empty || broken.length > 0}
      apply={
        draft && preview.data && !conflict && (allowEmpty || !empty)
          ? () => applyDraft(draft, refresh, allowEmpty)
          : undefined
      }
      obstacle={<Conflict />}
      onClose={onClose}
    >
      {empty && (
        <>
          <Notice tone="danger" title="This leaves the policy with no rows">
            {emptyMeaning} To keep bundles restricted, keep a row, or reset to the default policy.
          </Notice>
          <Checkbox checked={allowEmpty} onChange={setAllowEmpty}>
            I mean to leave it empty
          </Checkbox>
        </>
      )}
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
    </DraftReview>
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
