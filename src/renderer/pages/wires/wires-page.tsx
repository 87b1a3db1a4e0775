import { ReactFlowProvider, useReactFlow } from '@xyflow/react';
import { Cable, Plus, Redo2, Undo2, WandSparkles } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { FirstSteps } from '../../install/first-run';
import { useParam, useRoute } from '../../state/route';
import { Button, IconButton } from '../../ui/button';
import { EmptyState } from '../../ui/feedback';
import { SearchInput, Segmented } from '../../ui/inputs';
import { Page } from '../../ui/page';
import { NotLoaded } from '../../ui/placeholders';
import { capitalized, formatNumber } from '../../ui/text';
import { deleteWire, tidyUp, travel, useHistory } from './actions';
import { openNewWire } from './new-wire-dialog';
import { NodePane, WirePane } from './panes';
import { useBoard, useWatch } from './store';
import { WireCanvas } from './wire-canvas';
import { WireTable } from './wire-table';

const VIEWS = [
  { value: 'canvas', label: 'Canvas' },
  { value: 'table', label: 'Table' },
];

/** Fields and dialogs keep these keys for themselves. */
function onKeyDown(event: KeyboardEvent): void {
  const target = event.target as HTMLElement;
  if (event.defaultPrevented || target.closest('input:not([type=radio]), select, textarea, [role=dialog]')) return;
  const key = event.key.toLowerCase();
  const wire = target.dataset.wire ?? useRoute.getState().item;
  if ((event.ctrlKey || event.metaKey) && (key === 'z' || key === 'y'))
    void travel(key === 'y' || event.shiftKey ? 'redo' : 'undo');
  else if ((key === 'delete' || key === 'backspace') && wire !== undefined && !event.repeat) void deleteWire(wire);
  else return;
  event.preventDefault();
}

function HistoryButton({ way }: { way: 'undo' | 'redo' }): ReactNode {
  const step = useHistory((history) => history[way].at(-1));
  return (
    <IconButton
      label={step ? `${capitalized(way)}: ${step.label}` : capitalized(way)}
      icon={way === 'undo' ? Undo2 : Redo2}
      data-undo={way === 'undo' || undefined}
      disabled={!step}
      onClick={() => void travel(way)}
    />
  );
}

function Summary(): ReactNode {
  const wires = [...useBoard((board) => board.wires).values()];
  const connected = wires.filter(({ state }) => state === 'connected').length;
  return wires.length > 0 && `${formatNumber(connected)} of ${formatNumber(wires.length)} working`;
}

function Board(): ReactNode {
  const flow = useReactFlow();
  const empty = useBoard(({ nodes }) => nodes.size === 0);
  const wire = useRoute(({ item }) => item);
  const [node] = useParam('node');
  const [search, setSearch] = useParam('q');
  const [view, setView] = useParam('view', 'canvas');
  useEffect(() => {
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);

  async function tidy(): Promise<void> {
    if (await tidyUp()) requestAnimationFrame(() => void flow.fitView({ maxZoom: 1 }));
  }
  const actions = (
    <>
      <HistoryButton way="undo" />
      <HistoryButton way="redo" />
      {!empty && view !== 'table' && (
        <Button needs="wires.place" icon={WandSparkles} onClick={() => void tidy()}>
          Tidy
        </Button>
      )}
      <Button needs="wires.create" icon={Plus} variant={empty ? 'default' : 'primary'} onClick={() => openNewWire()}>
        New wire…
      </Button>
    </>
  );
  const toolbar = !empty && (
    <>
      <Segmented label="View" value={view} options={VIEWS} onChange={setView} />
      <SearchInput label="Search wires and PIDs" value={search} onChange={setSearch} />
    </>
  );
  const detail = wire === undefined ? node && <NodePane pid={node} /> : <WirePane key={wire} pid={wire} />;
  return (
    <Page title="Wires" summary={<Summary />} actions={actions} toolbar={toolbar} detail={detail}>
      {empty ? (
        <EmptyState icon={Cable} title="Nothing to wire yet" actions={<FirstSteps />}>
          Start bundles that register a Producer or a Consumer, and they appear here. A wire can also be made first, and
          waits for them.
        </EmptyState>
      ) : view === 'table' ? (
        <WireTable search={search} onClear={() => setSearch('')} />
      ) : (
        <WireCanvas search={search} />
      )}
    </Page>
  );
}

export default function WiresPage(): ReactNode {
  useWatch();
  const loaded = useBoard((board) => board.loaded);
  const failure = useBoard((board) => board.failure);
  if (!loaded || failure)
    return (
      <Page title="Wires">
        <NotLoaded failure={failure} />
      </Page>
    );
  return (
    <ReactFlowProvider>
      <Board />
    </ReactFlowProvider>
  );
}
