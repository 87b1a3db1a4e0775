import { ArrowRight, FolderInput, PackagePlus, Pencil, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BundleRow } from '../../../contract/bundles';
import { withMoves } from '../../../contract/region-drafts';
import { describeRule, rulesOf } from '../../../contract/region-rules';
import type { RegionEdge } from '../../../contract/regions';
import { pickSources } from '../../install/sources';
import { href } from '../../state/address';
import { SYSTEM_BUNDLE } from '../../state/bundles';
import { showItem } from '../../state/route';
import { Badge } from '../../ui/badge';
import { Button, IconButton } from '../../ui/button';
import { List, Section } from '../../ui/content';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { BundleLink, BundleState, ObjectLink } from '../../ui/links';
import { Menu } from '../../ui/menu';
import { editEdge } from './edge-dialog';
import { installInto } from './install-into';
import { moveBundlesTo, removeRegion } from './region-dialogs';
import styles from './regions.module.css';
import { edit, type View } from './store';

function Edges({
  view,
  title,
  edges,
  end,
}: {
  view: View;
  title: string;
  edges: RegionEdge[];
  end: 'from' | 'to';
}): ReactNode {
  return (
    <Section title={title} count={edges.length}>
      {edges.length === 0 && <p className="muted">No other region.</p>}
      <List items={edges}>
        {(edge) => (
          <>
            <div className="row">
              <ObjectLink to={href('regions', edge[end])}>{view.titleOf(edge[end])}</ObjectLink>
              <span className="spacer" />
              <IconButton
                needs="regions.apply"
                label={`Edit the edge from ${view.titleOf(edge.from)} to ${view.titleOf(edge.to)}`}
                icon={Pencil}
                onClick={() => editEdge(edge.from, edge.to)}
              />
            </div>
            <p className={styles.rules}>{rulesOf(edge.policy).map(describeRule).join('\n') || 'nothing'}</p>
          </>
        )}
      </List>
    </Section>
  );
}

function Member({
  view,
  name,
  bundle: { id, label, state },
}: {
  view: View;
  name: string;
  bundle: BundleRow;
}): ReactNode {
  const items = view.regions
    .filter((other) => other !== name)
    .map((to) => ({
      label: `Move to ${view.titleOf(to)}`,
      needs: 'regions.apply' as const,
      run: () => edit((draft, digraph) => withMoves(draft, digraph, [id], to)),
    }));
  return (
    <div className={styles.member}>
      <BundleState state={state} compact />
      <BundleLink id={id} version />
      {view.isMoved(id) && <Badge tone="accent">moved</Badge>}
      <span className="spacer" />
      {id !== SYSTEM_BUNDLE && items.length > 0 && (
        <Menu items={items}>
          <IconButton label={`Move ${label}`} icon={FolderInput} />
        </Menu>
      )}
    </div>
  );
}

export function RegionPane({ view, name }: { view: View; name: string }): ReactNode {
  const bundles = view.bundlesIn(name);
  const title = view.titleOf(name);
  const actions = (
    <>
      <Button needs="regions.apply" icon={ArrowRight} disabled={view.regions.length < 2} onClick={() => editEdge(name)}>
        Connect…
      </Button>
      <Button needs="regions.apply" icon={FolderInput} onClick={() => moveBundlesTo(name)}>
        Move here…
      </Button>
      {!view.isNew(name) && (
        <Button
          needs="staging.add"
          icon={PackagePlus}
          onClick={() => void pickSources('files').then((files) => installInto(view, name, files))}
        >
          Install…
        </Button>
      )}
      {!bundles.some(({ id }) => id === SYSTEM_BUNDLE) && (
        <IconButton
          needs="regions.apply"
          label="Remove the region"
          icon={Trash2}
          onClick={() => removeRegion(name, bundles.length === 0)}
        />
      )}
    </>
  );
  return (
    <DetailPane
      label="Region"
      title={title}
      subtitle={view.isNew(name) ? 'Only in the draft' : title !== name && name}
      actions={actions}
      defaultShare={30}
      onClose={() => showItem(undefined)}
    >
      <PaneBody>
        <Edges view={view} title="Sees into" end="to" edges={view.edges.filter(({ from }) => from === name)} />
        <Edges view={view} title="Seen from" end="from" edges={view.edges.filter(({ to }) => to === name)} />
        <Section title="Bundles" count={bundles.length}>
          {bundles.length === 0 && <p className="muted">None yet. Move some here, or drop a file on the region.</p>}
          <List items={bundles}>{(bundle) => <Member view={view} name={name} bundle={bundle} />}</List>
        </Section>
      </PaneBody>
    </DetailPane>
  );
}
