import { ArrowRight, Eye, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { href } from '../../state/address';
import { navigate, useRoute } from '../../state/route';
import { Button } from '../../ui/button';
import { Notice, useLasting } from '../../ui/feedback';
import { Page } from '../../ui/page';
import { NotLoaded } from '../../ui/placeholders';
import { count } from '../../ui/text';
import { DraftBar } from './draft-bar';
import { editEdge } from './edge-dialog';
import { createRegion } from './region-dialogs';
import { RegionGraph } from './region-graph';
import { RegionPane } from './region-pane';
import { SeesPane, useAnswer } from './sees-pane';
import { useRegions, useView, type View } from './store';

function Notices({ view }: { view: View }): ReactNode {
  const orphans = view.bundlesIn();
  // A new bundle's row may arrive a moment before its region.
  const orphaned = useLasting(orphans.length > 0, 1000);
  return (
    <>
      {view.regions.length === 1 && !orphaned && (
        <Notice title="All bundles share one region, and see each other">
          Make another to keep bundles apart, or to run two versions of a library. It sees only what its edges let
          through.
        </Notice>
      )}
      {orphaned && (
        <Notice tone="warning" title={`${count(orphans.length, 'bundle has', 'bundles have')} no region`}>
          Such a bundle sees nothing and is not seen. Select a region, and use “Move here” to give it one.
        </Notice>
      )}
    </>
  );
}

export default function RegionsPage(): ReactNode {
  const { digraph, failure, editing } = useRegions();
  const view = useView();
  const { item, params } = useRoute();
  const answer = useAnswer(view);
  const selected = item !== undefined && view.regions.includes(item) ? item : undefined;
  if (!digraph) {
    return (
      <Page title="Regions">
        <NotLoaded failure={failure} />
      </Page>
    );
  }
  const actions = (
    <>
      <Button icon={Eye} onClick={() => navigate(href('regions', undefined, { ask: 'package', ...params }))}>
        Can A see B?
      </Button>
      <Button
        needs="regions.apply"
        icon={ArrowRight}
        disabled={view.regions.length < 2}
        onClick={() => editEdge(selected)}
      >
        Connect…
      </Button>
      <Button needs="regions.apply" icon={Plus} variant={editing ? 'default' : 'primary'} onClick={createRegion}>
        New region…
      </Button>
    </>
  );
  const pane =
    selected === undefined ? (
      params.ask && <SeesPane view={view} answer={answer} />
    ) : (
      <RegionPane view={view} name={selected} />
    );
  return (
    <Page
      title="Regions"
      summary={`${count(view.regions.length, 'region')}, ${count(view.edges.length, 'edge')}`}
      actions={actions}
      notices={<Notices view={view} />}
      detail={pane}
    >
      <RegionGraph view={view} selected={selected} sighting={selected === undefined ? answer.shown : undefined} />
      {editing && <DraftBar draft={editing.draft} />}
    </Page>
  );
}
