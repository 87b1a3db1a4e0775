import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { Failure } from '../../contract/declare';
import { TargetRegion } from '../pages/regions/region-of';
import { useBundles } from '../state/bundles';
import { useDiagnosis } from '../state/diagnosis';
import { useQuery } from '../state/use-query';
import { Button } from '../ui/button';
import { List } from '../ui/content';
import { Dialog } from '../ui/dialog';
import { ErrorNotice, Progress } from '../ui/feedback';
import { hasImpact, ImpactSummary, ImpactView } from '../ui/impact-view';
import { Checkbox, Segmented } from '../ui/inputs';
import { lacking } from '../ui/permissions';
import { Resolving } from '../ui/resolving';
import { capitalized, count } from '../ui/text';
import { AddSources } from './add-sources';
import { credentialsOf } from './credentials';
import styles from './install.module.css';
import { ItemRow } from './item-row';
import { forecastOf, type Outcome, resultOf } from './outcome';
import { batchOf, cancelCommit, chooseRegion, closeInstall, commit, type Item, useInstall, useProgress } from './store';

interface Row {
  item: Item;
  outcome: Outcome;
}

const FILTERED_FROM = 7;

/** A long batch can be narrowed to one outcome. */
function Items({ rows, editable, limit }: { rows: Row[]; editable: boolean; limit?: number }): ReactNode {
  const [chosen, setChosen] = useState('All');
  // Warnings come first, so that a long list cannot hide them.
  const urgency = ({ outcome: { succession } }: Row): number =>
    succession?.losesTrust ? 2 : succession?.warnings.length ? 1 : 0;
  const sorted = rows.toSorted((a, b) => urgency(b) - urgency(a));
  const having = (text: string): Row[] => sorted.filter(({ outcome }) => text === 'All' || outcome.text === text);
  const texts = ['All', ...new Set(rows.map(({ outcome }) => outcome.text))];
  const filterable = rows.length >= FILTERED_FROM;
  const filter = filterable && texts.includes(chosen) ? chosen : 'All';
  const options = texts.map((text) => ({ value: text, label: text, count: having(text).length }));
  return (
    <>
      {filterable && (
        <div>
          <Segmented label="Outcome" value={filter} options={options} onChange={setChosen} />
        </div>
      )}
      <div className={styles.items}>
        <List key={filter} items={having(filter)} limit={limit}>
          {({ item, outcome }) => <ItemRow key={item.key} item={item} outcome={outcome} editable={editable} />}
        </List>
      </div>
    </>
  );
}

function actionFor(rows: Row[]): string {
  const updates = rows.filter(({ item }) => item.updates !== undefined).length;
  if (updates === 0) return rows.length > 0 ? `Install ${count(rows.length, 'bundle')}` : 'Install';
  return updates === rows.length
    ? `Update ${count(updates, 'bundle')}`
    : `Install ${rows.length - updates} and update ${updates}`;
}

function CommitProgress(): ReactNode {
  const { phase = 'installing', done, total } = useProgress() ?? {};
  return (
    <>
      <div className={styles.progress}>
        <span role="status" className="muted numeric">
          {capitalized(phase)}… {total ? `${done} of ${total}` : ''}
        </span>
        <Progress label={capitalized(phase)} done={done} total={phase === 'resolving' ? undefined : total} />
      </div>
      <Button onClick={cancelCommit}>Cancel the rest</Button>
    </>
  );
}

function useReview(): { body: ReactNode; footer: ReactNode; note: ReactNode; submit?: () => void } {
  const { phase, items, start, region, failure } = useInstall();
  const reviewing = phase === 'review';
  const reading = items.some((item) => !item.staged && !item.failure);
  const batch = batchOf(items);
  const plan = useQuery(
    'staging.plan',
    reviewing && !reading && batch.length > 0 ? { items: batch, region } : undefined,
  );
  const verdicts = new Map(plan.latest?.items.map((verdict) => [verdict.id, verdict]));
  const rows = items.map((item) => ({ item, outcome: forecastOf(item, item.staged && verdicts.get(item.staged.id)) }));
  const installable = rows.filter(({ item, outcome }) => item.staged && outcome.tone !== 'danger');
  const updating = installable.some(({ item }) => item.updates !== undefined);
  const losing = installable.filter(({ outcome }) => outcome.succession?.losesTrust);
  const unconfirmed = losing.filter(({ item }) => !item.lossAccepted).length;
  // Without a plan, it is not known whether an update loses a signer.
  const unchecked = plan.failure !== undefined && updating;
  const [waived, setWaived] = useState<Failure>();
  const confirmed = unconfirmed === 0 && (!unchecked || waived === plan.failure);
  const ready = reviewing && !reading && !plan.loading && installable.length > 0 && confirmed;
  const impact = plan.data?.impact;

  const granted = installable.flatMap(({ item }) => item.grant ?? []);
  const withheld = installable.flatMap(({ item }) => (item.grant ? [] : lacking(credentialsOf(item, region))));
  const harmful =
    losing.length > 0 || Boolean(impact?.broken.length) || granted.some(({ risk }) => risk === 'critical');

  const body = (
    <>
      {reviewing && <AddSources roomy={items.length === 0} />}
      {failure && (
        <ErrorNotice title="The installation was cut short, and part of it may be in place" failure={failure} />
      )}
      {plan.failure && <ErrorNotice title="Could not check what will resolve" failure={plan.failure} />}
      {unchecked && (
        <Checkbox checked={waived === plan.failure} onChange={(on) => setWaived(on ? plan.failure : undefined)}>
          Update without a check of signers and inherited grants
        </Checkbox>
      )}
      {rows.length > 0 && <Items rows={rows} editable={reviewing} limit={updating ? 6 : undefined} />}
      {impact && ((updating && losing.length === 0) || hasImpact(impact)) && <ImpactView impact={impact} />}
    </>
  );
  const footer = reviewing ? (
    <>
      {installable.some(({ item }) => item.staged?.bundle.startable) && (
        <Checkbox checked={start} onChange={(checked) => useInstall.setState({ start: checked })}>
          Start after installing
        </Checkbox>
      )}
      {(items.length === 0 || items.some(({ updates }) => updates === undefined)) && (
        <TargetRegion value={region} onChange={chooseRegion} />
      )}
      <span className="spacer" />
      <Resolving active={plan.loading} label="Checking…" />
      <Button onClick={closeInstall}>Cancel</Button>
      <Button type="submit" variant={harmful ? 'danger' : 'primary'} disabled={!ready}>
        {actionFor(installable)}
      </Button>
    </>
  ) : (
    <CommitProgress />
  );
  const note = (
    <>
      Nothing changes until you confirm. {impact && <ImpactSummary impact={impact} />}{' '}
      {unconfirmed > 0 && <strong>Confirm the loss of a trusted signer for {count(unconfirmed, 'bundle')}.</strong>}{' '}
      {granted.length > 0 && <strong>It grants {count(granted.length, 'permission')}.</strong>}{' '}
      {withheld.length > 0 && `${count(withheld.length, 'permission')} asked for will not be granted.`}
    </>
  );
  return { body, footer, note, submit: ready ? commit : undefined };
}

function Results(): ReactNode {
  const items = useInstall((install) => install.items);
  const bundles = useBundles(({ byId }) => byId);
  const unresolved = useDiagnosis(({ diagnosis }) => diagnosis?.unresolved);
  const reasons = new Map(unresolved?.map(({ bundleId, reason }) => [bundleId, reason]));
  const rows = items.map((item) => {
    const { bundleId = -1 } = item;
    return { item, outcome: resultOf(item, bundles.get(bundleId)?.state, reasons.get(bundleId)) };
  });
  return <Items rows={rows} editable={false} />;
}

function DoneButton(): ReactNode {
  const button = useRef<HTMLButtonElement>(null);
  useEffect(() => button.current?.focus(), []);
  return (
    <Button ref={button} variant="primary" onClick={closeInstall}>
      Done
    </Button>
  );
}

export function InstallDialog(): ReactNode {
  const { phase, items } = useInstall();
  const review = useReview();
  const done = phase === 'done';
  const installed = items.filter(({ bundleId }) => bundleId !== undefined).length;
  return (
    <Dialog
      title="Install bundles"
      description={done ? `${installed} of ${items.length} installed or updated.` : review.note}
      size="large"
      footer={done ? <DoneButton /> : review.footer}
      onClose={closeInstall}
      onSubmit={review.submit}
    >
      {done ? <Results /> : review.body}
    </Dialog>
  );
}
