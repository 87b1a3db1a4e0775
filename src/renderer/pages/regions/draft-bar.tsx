import { type ReactNode, useState } from 'react';
import type { Failure } from '../../../contract/declare';
import type { Draft, DraftImpact } from '../../../contract/regions';
import { useBundles } from '../../state/bundles';
import { failureOf } from '../../state/client';
import { type Query, useQuery } from '../../state/use-query';
import { Badge, type Tone } from '../../ui/badge';
import { Button } from '../../ui/button';
import { List, Section } from '../../ui/content';
import { Dialog, showDialog } from '../../ui/dialog';
import { ErrorNotice, Loaded } from '../../ui/feedback';
import { ImpactView } from '../../ui/impact-view';
import { BundleLink, ServiceLink } from '../../ui/links';
import { Resolving } from '../../ui/resolving';
import { count } from '../../ui/text';
import { toast } from '../../ui/toast';
import styles from './regions.module.css';
import { applyDraft, discardDraft, useChanges, useRegions } from './store';

function Review({ draft, changes, onClose }: { draft: Draft; changes: string[]; onClose: () => void }): ReactNode {
  const preview = useQuery('regions.preview', draft);
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState<Failure>();
  const harmful = Boolean(preview.data?.impact.broken.length || preview.data?.hiddenServices.length);
  async function apply(): Promise<void> {
    setBusy(true);
    try {
      await applyDraft(draft);
      onClose();
      toast({ tone: 'success', title: `Applied ${count(changes.length, 'change')}` });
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
      <Button type="submit" variant={harmful ? 'danger' : 'primary'} busy={busy} disabled={!preview.data}>
        Apply
      </Button>
    </>
  );
  return (
    <Dialog
      title="Apply the draft"
      description="All of it takes effect at once."
      footer={footer}
      onClose={onClose}
      onSubmit={() => void apply()}
    >
      {failure && <ErrorNotice title="The draft was not applied" failure={failure} />}
      <Section title="Changes" count={changes.length}>
        <List items={changes} limit={8}>
          {(text) => <span className="wrap">{text}</span>}
        </List>
      </Section>
      <Loaded query={preview}>
        {({ impact, hiddenServices }) => (
          <>
            <ImpactView impact={impact} />
            {hiddenServices.length > 0 && (
              <Section title="Services in use that will be hidden" count={hiddenServices.length}>
                <List items={hiddenServices} limit={4}>
                  {({ userId, serviceId, reason }) => (
                    <>
                      <BundleLink id={userId} /> loses <ServiceLink id={serviceId} />
                      <p className="muted wrap">{reason}</p>
                    </>
                  )}
                </List>
              </Section>
            )}
          </>
        )}
      </Loaded>
    </Dialog>
  );
}

function Outlook({ preview: { data, failure } }: { preview: Query<DraftImpact> }): ReactNode {
  if (failure) return <span className={styles.fault}>{failure.message}</span>;
  if (!data) return null;
  const { impact, hiddenServices } = data;
  const facts: [number, Tone, string][] = [
    [impact.broken.length, 'danger', 'will stop resolving'],
    [new Set(hiddenServices.map(({ userId }) => userId)).size, 'danger', 'will lose a service'],
    [impact.restarted.length, 'warning', 'will restart'],
    [impact.rewired.length, 'accent', 'will be rewired'],
    [impact.mended.length, 'success', 'will resolve'],
  ];
  const some = facts.filter(([amount]) => amount > 0);
  if (some.length === 0) return <span className="muted">No bundle is affected.</span>;
  return some.map(([amount, tone, text]) => (
    <Badge key={text} tone={tone}>
      {amount} {text}
    </Badge>
  ));
}

export function DraftBar({ draft }: { draft: Draft }): ReactNode {
  const changes = useChanges();
  const stamp = useRegions(({ digraph }) => digraph?.stamp);
  const rows = useBundles((state) => state.rows);
  const preview = useQuery('regions.preview', draft, stamp === draft.base ? rows : stamp);
  return (
    <div role="group" aria-label="Draft" className={styles.draft}>
      <div role="status" className={styles.outlook}>
        <strong className="numeric">{count(changes.length, 'change')} in the draft</strong>
        <Outlook preview={preview} />
      </div>
      <Button onClick={discardDraft}>Discard</Button>
      <Button
        variant="primary"
        onClick={() => showDialog((close) => <Review draft={draft} changes={changes} onClose={close} />)}
      >
        Review and apply…
      </Button>
    </div>
  );
}
