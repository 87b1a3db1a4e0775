import { Plus, RadioTower, Send } from 'lucide-react';
import type { ReactNode } from 'react';
import type { LinkRow } from '../../../contract/endpoints';
import { labelOf } from '../../state/bundles';
import { useParam, useRoute } from '../../state/route';
import { Button } from '../../ui/button';
import { EmptyState, Notice } from '../../ui/feedback';
import { SearchInput, Segmented } from '../../ui/inputs';
import { Page } from '../../ui/page';
import { NoMatches, NotLoaded } from '../../ui/placeholders';
import { count, formatNumber, searchFor } from '../../ui/text';
import { EndpointMap } from './endpoint-map';
import { openAddLink, openInvite } from './link-dialogs';
import { Pane } from './panes';
import { nameOf } from './states';
import { showLink, useEndpoints, useWatchEndpoints } from './store';
import { EndpointTable, LinkTable } from './tables';

const NO_ENDPOINTS = (
  <>
    A service that is registered with <code>service.exported.interfaces</code> becomes an endpoint, which every linked
    runtime imports.
  </>
);
const NO_LINKS = 'To link two runtimes, choose Invite on one, and add the URL that it gives on the other.';

function DownNotice({ down }: { down: readonly LinkRow[] }): ReactNode {
  const [first] = down;
  if (!first) return null;
  const others =
    down.length > 1 ? `, and so ${down.length === 2 ? 'is' : 'are'} ${count(down.length - 1, 'other')}` : '';
  return (
    <Notice
      tone="warning"
      title={`The link ${first.name} is down${others}`}
      action={<Button onClick={() => showLink(first.name)}>Show</Button>}
    >
      <p className="wrap">{first.reason}</p>
    </Notice>
  );
}

function Content({ view, search, onClear }: { view: string; search: string; onClear: () => void }): ReactNode {
  const all = useEndpoints();
  const matches = searchFor(search);
  const endpoints = all.endpoints.filter((row) =>
    matches([nameOf(row), row.id, row.link, row.direction, row.state, row.bundleId && labelOf(row.bundleId)].join(' ')),
  );
  const emptyOf = (what: 'links' | 'endpoints'): ReactNode =>
    search ? (
      <NoMatches what={what} onClear={onClear} />
    ) : (
      <EmptyState icon={RadioTower} title={`There are no ${what}`}>
        {what === 'links' ? NO_LINKS : NO_ENDPOINTS}
      </EmptyState>
    );
  if (view === 'links')
    return (
      <LinkTable rows={all.links.filter(({ name, state }) => matches(`${name} ${state}`))} empty={emptyOf('links')} />
    );
  if (view === 'endpoints') return <EndpointTable rows={endpoints} empty={emptyOf('endpoints')} />;
  if (search && endpoints.length === 0) return emptyOf('endpoints');
  return <EndpointMap links={all.links} endpoints={endpoints} />;
}

export default function EndpointsPage(): ReactNode {
  useWatchEndpoints();
  const { links, endpoints, loaded, failure } = useEndpoints();
  const item = useRoute((route) => route.item);
  const [search, setSearch] = useParam('q');
  const [view, setView] = useParam('view', 'map');
  const actions = (
    <>
      <Button needs="links.invite" icon={Send} onClick={openInvite}>
        Invite…
      </Button>
      <Button needs="links.add" icon={Plus} variant="primary" onClick={() => openAddLink()}>
        Add a link…
      </Button>
    </>
  );
  if (!loaded || failure || links.length + endpoints.length === 0) {
    return (
      <Page title="Endpoints" actions={actions}>
        {loaded && !failure ? (
          <EmptyState icon={RadioTower} title="No endpoints or links yet">
            {NO_ENDPOINTS} {NO_LINKS}
          </EmptyState>
        ) : (
          <NotLoaded failure={failure} />
        )}
      </Page>
    );
  }
  const views = [
    { value: 'map', label: 'Map' },
    { value: 'endpoints', label: 'Endpoints', count: endpoints.length },
    { value: 'links', label: 'Links', count: links.length },
  ];
  const connected = links.filter(({ since }) => since !== undefined).length;
  return (
    <Page
      title="Endpoints"
      summary={links.length > 0 ? `${formatNumber(connected)} of ${count(links.length, 'link')} connected` : 'No links'}
      actions={actions}
      toolbar={
        <>
          <Segmented label="View" value={view} options={views} onChange={setView} />
          <SearchInput label="Search endpoints and links" value={search} onChange={setSearch} />
        </>
      }
      notices={<DownNotice down={links.filter(({ state }) => state === 'down')} />}
      detail={item !== undefined && <Pane item={item} />}
    >
      <Content view={view} search={search} onClear={() => setSearch('')} />
    </Page>
  );
}
