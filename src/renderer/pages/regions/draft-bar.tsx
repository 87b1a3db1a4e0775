import type { ReactNode } from 'react';
import type { Draft, DraftImpact } from '../../../contract/regions';
import { useBundles } from '../../state/bundles';
import { type Query, useQuery } from '../../state/use-query';
import { Badge, type Tone } from '../../ui/badge';
import { Button } from '../../ui/button';
import { List, Section } from '../../ui/content';
import { showDialog } from '../../ui/dialog';
import { DraftReview } from '../../ui/draft-review';
import { Loaded } from '../../ui/feedback';
import { ImpactView } from '../../ui/impact-view';
import { BundleLink, ServiceLink } from '../../ui/links';
import { count } from '../../ui/text';
import styles from './regions.module.css';
import { applyDraft, discardDraft, useChanges, useRegions } from './store';

function Review({ draft, changes, onClose }: { draft: Draft; changes: string[]; onClose: () => void }): ReactNode {
  const preview = useQuery('regions.preview', draft);
  const harmful = Boolean(preview.data?.impact.broken.length || preview.data?.hiddenServices.length);
  return (
    <DraftReview
      changes={changes.length}
      checking={preview.loading}
      harmful={harmful}
      apply={preview.data && (() => applyDraft(draft))}
      onClose={onClose}
    >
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
    </DraftReview>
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
