import { Crosshair, Route, SearchX, Workflow } from 'lucide-react';
import { type ReactNode, useEffect, useMemo, useState } from 'react';
import type { Dependency } from '../../../contract/diagnosis';
import { FirstSteps } from '../../install/first-run';
import { toId } from '../../state/address';
import { SYSTEM_BUNDLE, useBundles } from '../../state/bundles';
import { setParams, showItem, useParam, useRoute } from '../../state/route';
import { useQuery } from '../../state/use-query';
import { BundlePicker } from '../../ui/bundle-picker';
import { EmptyState } from '../../ui/feedback';
import { Switch } from '../../ui/inputs';
import { Page } from '../../ui/page';
import { NotLoaded } from '../../ui/placeholders';
import { Resolving } from '../../ui/resolving';
import { DependencyGraph, type Selected } from './dependency-graph';
import { DependencyIndex, edgeId } from './model';
import { BundleSides, EdgePane, PathSummary } from './panes';

function Explorer({ dependencies, actions }: { dependencies: readonly Dependency[]; actions: ReactNode }): ReactNode {
  const { rows, byId } = useBundles();
  const asked = toId(useRoute(({ item }) => item));
  const target = toId(useParam('to')[0]);
  const [system, setSystem] = useParam('system');
  // A selection belongs to one drawing.
  const drawing = `${asked} ${target}`;
  const [choice, setChoice] = useState<{ drawing: string; selected?: Selected }>();
  const selected = choice?.drawing === drawing ? choice.selected : undefined;
  const setSelected = (next: Selected | undefined): void => setChoice({ drawing, selected: next });

  // Nearly every bundle depends on the system bundle, which says little and tangles the graph.
  const systemNeeded = asked === SYSTEM_BUNDLE || target === SYSTEM_BUNDLE;
  const withSystem = systemNeeded || system === 'shown';
  const index = useMemo(
    () => new DependencyIndex(dependencies.filter(({ to }) => withSystem || to !== SYSTEM_BUNDLE)),
    [dependencies, withSystem],
  );
  const centre =
    asked ?? index.busiest(rows.filter(({ id }) => id !== SYSTEM_BUNDLE).map(({ id }) => id)) ?? SYSTEM_BUNDLE;
  const to = target === centre ? undefined : target;
  const path = useMemo(() => (to === undefined ? undefined : index.pathBetween(centre, to)), [index, centre, to]);
  useEffect(() => {
    if (asked === undefined) showItem(centre, 'replace');
  }, [asked, centre]);

  const close = (): void => setSelected(undefined);
  const edge = typeof selected === 'string' ? dependencies.find((each) => edgeId(each) === selected) : undefined;
  const bundlePane = typeof selected === 'number' && byId.has(selected) && (
    <BundleSides id={selected} centre={centre} index={index} onClose={close} />
  );
  return (
    <Page
      title="Dependencies"
      actions={actions}
      toolbar={
        <>
          <BundlePicker label="Centre" icon={Crosshair} value={centre} onChange={(id) => showItem(id)} />
          <BundlePicker
            label="Path to"
            icon={Route}
            placeholder="Find a path to…"
            none="No path"
            value={to}
            onChange={(id) => setParams({ to: id }, 'push')}
          />
          <span className="spacer" />
          <Switch checked={withSystem} disabled={systemNeeded} onChange={(on) => setSystem(on ? 'shown' : '')}>
            System bundle
          </Switch>
        </>
      }
      notices={to !== undefined && <PathSummary centre={centre} to={to} path={path} />}
      detail={edge ? <EdgePane edge={edge} onClose={close} /> : bundlePane}
    >
      {byId.has(centre) ? (
        <DependencyGraph
          key={`${centre} ${to}`}
          index={index}
          centre={centre}
          path={path}
          selected={selected}
          onSelect={setSelected}
        />
      ) : (
        <EmptyState icon={SearchX} title={`Bundle ${centre} is not installed`}>
          Choose another one above.
        </EmptyState>
      )}
    </Page>
  );
}

export default function DependenciesPage(): ReactNode {
  const { rows, loaded } = useBundles();
  const { data, failure, loading } = useQuery('dependencies.list', {}, rows);
  const actions = <Resolving active={loading} />;
  if (loaded && data && rows.length > 1) return <Explorer dependencies={data} actions={actions} />;
  return (
    <Page title="Dependencies" actions={actions}>
      {loaded && data ? (
        <EmptyState icon={Workflow} title="Nothing to draw yet" actions={<FirstSteps />}>
          Install some bundles, and this page shows which depends on which, and through what.
        </EmptyState>
      ) : (
        <NotLoaded failure={failure} />
      )}
    </Page>
  );
}
