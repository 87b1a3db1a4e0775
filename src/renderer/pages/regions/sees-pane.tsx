import { type ReactNode, useMemo } from 'react';
import type { Sighting, Target } from '../../../contract/regions';
import { toId } from '../../state/address';
import { setParams, useRoute } from '../../state/route';
import { useServices } from '../../state/services';
import { type Query, useQuery } from '../../state/use-query';
import { Button } from '../../ui/button';
import { List } from '../../ui/content';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { ErrorNotice, Notice, ToneIcon } from '../../ui/feedback';
import { Input, Segmented, Select } from '../../ui/inputs';
import { compareText } from '../../ui/text';
import { editEdge } from './edge-dialog';
import styles from './regions.module.css';
import { useRegions, type View } from './store';

const KINDS = [
  { value: 'package', label: 'Package' },
  { value: 'service', label: 'Service' },
  { value: 'bundle', label: 'Bundle' },
] as const;

function targetOf(kind: string | undefined, text = ''): Target | undefined {
  const id = toId(text);
  if (kind === 'bundle') return id === undefined ? undefined : { kind, id };
  return (kind === 'package' || kind === 'service') && text.trim() ? { kind, name: text.trim() } : undefined;
}

export interface Answer {
  query: Query<Sighting[]>;
  sightings?: Sighting[];
  /** The one that the graph shows. */
  shown?: Sighting;
}

/** The question lives in the address, and is put to the draft if there is one. */
export function useAnswer(view: View): Answer {
  const { ask, a, b, answer } = useRoute(({ params }) => params);
  const draft = useRegions(({ editing }) => editing?.draft);
  const services = useServices(({ rows }) => rows);
  const version = useMemo(() => [view, services], [view, services]);
  const [viewer, target] = [toId(a), targetOf(ask, b)];
  const question = viewer !== undefined && target ? { viewer, target, draft } : undefined;
  const query = useQuery('regions.sees', question, version);
  const sightings = question && !query.failure ? query.latest : undefined;
  return { query, sightings, shown: sightings?.[toId(answer) ?? 0] };
}

function Sightings({ view, sightings, shown }: { view: View; sightings: Sighting[]; shown?: Sighting }): ReactNode {
  return (
    <List items={sightings} variant="plain">
      {(sighting) => (
        <>
          <button
            type="button"
            className={styles.sighting}
            aria-pressed={sighting === shown}
            onClick={() => setParams({ answer: sightings.indexOf(sighting) })}
          >
            <ToneIcon tone={sighting.visible ? 'success' : 'danger'} />
            <span className="wrap">
              <strong>{sighting.visible ? 'Yes' : 'No'}:</strong> {sighting.what}
              <span className={styles.reason}>{sighting.reason}</span>
            </span>
          </button>
          {sighting === shown &&
            sighting.path
              .filter(({ allowed }) => !allowed)
              .map(({ from, to }) => (
                <div key={from} className={styles.remedy}>
                  <Button needs="regions.apply" onClick={() => editEdge(from, to)}>
                    <span className="truncate">
                      Edit {view.titleOf(from)} → {view.titleOf(to)}
                    </span>
                  </Button>
                </div>
              ))}
        </>
      )}
    </List>
  );
}

/** It names each bundle's region, which is all that tells twins apart. */
function BundleChoice({
  view,
  ...select
}: {
  view: View;
  label: string;
  value: string;
  onChange: (id: string) => void;
}): ReactNode {
  const options = [...view.regions, undefined].flatMap((region) =>
    view.bundlesIn(region).map(({ id, label, version }) => ({
      value: String(id),
      label: `${label} ${version}, in ${region === undefined ? 'no region' : view.titleOf(region)}`,
    })),
  );
  options.sort((one, other) => compareText(one.label, other.label));
  return <Select {...select} options={[{ value: '', label: 'Choose a bundle' }, ...options]} />;
}

export function SeesPane({ view, answer: { query, sightings, shown } }: { view: View; answer: Answer }): ReactNode {
  const { ask = 'package', a = '', b = '' } = useRoute(({ params }) => params);
  const drafted = useRegions(({ editing }) => editing !== undefined);
  const set = (changes: Record<string, string | number | undefined>): void =>
    setParams({ ...changes, answer: undefined });
  return (
    <DetailPane
      label="Visibility"
      title="Can A see B?"
      subtitle={drafted && 'As it will be once the draft is applied'}
      defaultShare={30}
      onClose={() => set({ ask: undefined, a: undefined, b: undefined })}
    >
      <PaneBody>
        <div className={styles.question}>
          <strong>A</strong>
          <BundleChoice view={view} label="Bundle A" value={a} onChange={(id) => set({ a: id })} />
          <strong>B</strong>
          <Segmented
            label="What B is"
            value={ask}
            options={KINDS}
            onChange={(kind) => set({ ask: kind, b: undefined })}
          />
          <span />
          {ask === 'bundle' ? (
            <BundleChoice view={view} label="Bundle B" value={b} onChange={(id) => set({ b: id })} />
          ) : (
            <Input
              aria-label={`Name of the ${ask}`}
              placeholder={ask === 'service' ? 'com.acme.Greeter' : 'com.acme.greeter'}
              className="mono"
              value={b}
              onChange={({ target }) => set({ b: target.value })}
            />
          )}
        </div>
        <div aria-live="polite">
          {query.failure && <ErrorNotice failure={query.failure} />}
          {sightings?.length === 0 && <Notice>No region has a {ask} of that name.</Notice>}
          {sightings && <Sightings view={view} sightings={sightings} shown={shown} />}
          {!sightings && !query.failure && (
            <p className="muted">Choose both, and the graph shows the path or the filter that blocks it.</p>
          )}
        </div>
      </PaneBody>
    </DetailPane>
  );
}
