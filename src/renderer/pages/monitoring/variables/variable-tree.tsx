import { useVirtualizer } from '@tanstack/react-virtual';
import { ChevronRight, CircleAlert, Plus } from 'lucide-react';
import { type KeyboardEvent, memo, type ReactNode, useId, useMemo, useRef, useState } from 'react';
import type { VariableRow } from '../../../../contract/monitoring/variables';
import { useRefusal } from '../../../state/roles';
import { setParams, useParam } from '../../../state/route';
import { SearchInput } from '../../../ui/inputs';
import { moveCursor } from '../../../ui/table-model';
import { compareText, searchFor } from '../../../ui/text';
import { useFrame } from '../data/feed';
import { formatValue } from '../data/format';
import { variables } from '../data/mirrors';
import { Sparkline } from '../tiles/sparkline';
import { endDrag, startDrag } from './drag';
import styles from './variables.module.css';

const ROW_HEIGHT = 28;
const RECENT = { range: { seconds: 60 }, points: 30 };

/** A Monitorable, or one of its variables. */
type Node = { key: string; pid: string; position: number; siblings: number } & (
  { variable: VariableRow } | { variable?: undefined; count: number; open: boolean }
);

function nodesOf(rows: readonly VariableRow[], search: string, closed: ReadonlySet<string>): Node[] {
  const matches = searchFor(search);
  const groups = new Map<string, VariableRow[]>();
  for (const row of rows.filter(({ path, description = '' }) => matches(`${path} ${description}`))) {
    const pid = row.path.slice(0, row.path.indexOf('/'));
    const group = groups.get(pid);
    if (group) group.push(row);
    else groups.set(pid, [row]);
  }
  // What bundles publish comes before the runtime's own.
  const isOwn = ([first]: VariableRow[]): number => Number(first?.bundleId === 0);
  return [...groups]
    .sort(([a, ofA], [b, ofB]) => isOwn(ofA) - isOwn(ofB) || compareText(a, b))
    .flatMap(([pid, group], at): Node[] => {
      const open = search !== '' || !closed.has(pid);
      const shown = open ? group.sort((a, b) => compareText(a.path, b.path)) : [];
      return [
        { key: pid, pid, position: at + 1, siblings: groups.size, count: group.length, open },
        ...shown.map((variable, index) => ({
          key: variable.path,
          pid,
          position: index + 1,
          siblings: group.length,
          variable,
        })),
      ];
    });
}

const Reading = memo(function Reading({ variable }: { variable: VariableRow }): ReactNode {
  const frame = useFrame({ names: [variable.path], ...RECENT });
  const [data] = frame?.series ?? [];
  if (variable.error)
    return (
      <span className={styles.fault} data-tone="danger" title={variable.error}>
        <CircleAlert aria-hidden /> Error
      </span>
    );
  return (
    <>
      <span className={styles.spark}>{frame && data && <Sparkline data={data} interval={frame} />}</span>
      <span className={styles.value}>{data && formatValue(data.value, variable)}</span>
    </>
  );
});

export function VariableTree({ onAdd }: { onAdd: (variable: VariableRow) => void }): ReactNode {
  const rows = variables.use((state) => state.rows);
  const [search, setSearch] = useParam('q');
  const [openPath] = useParam('variable');
  const [closed, setClosed] = useState<ReadonlySet<string>>(new Set());
  const [cursorKey, setCursorKey] = useState<string>();
  const nodes = useMemo(() => nodesOf(rows, search.trim(), closed), [rows, search, closed]);
  const cursor = Math.max(
    0,
    nodes.findIndex(({ key }) => key === cursorKey),
  );
  const scroller = useRef<HTMLDivElement>(null);
  const id = useId();
  const adds = !useRefusal('dashboards.save');
  const list = useVirtualizer({
    count: nodes.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 3,
  });

  function moveTo(index: number): void {
    setCursorKey(nodes[index]?.key);
    list.scrollToIndex(index);
  }
  function activate(node: Node): void {
    setCursorKey(node.key);
    if (node.variable) setParams({ variable: node.key }, 'push');
    else setClosed(new Set(node.open ? [...closed, node.pid] : [...closed].filter((pid) => pid !== node.pid)));
  }
  function onKeyDown(event: KeyboardEvent): void {
    const { key } = event;
    const node = nodes[cursor];
    const next = moveCursor(key, cursor, nodes.length, 15);
    if (!node || event.ctrlKey || event.metaKey || event.altKey) return;
    if (next !== undefined) moveTo(next);
    else if (key === 'Enter' || key === ' ') activate(node);
    else if (node.variable && adds && (key === '+' || key === 'a')) onAdd(node.variable);
    else if (node.variable && key === 'ArrowLeft') moveTo(cursor - node.position);
    else if (!node.variable && key === (node.open ? 'ArrowLeft' : 'ArrowRight')) activate(node);
    else if (!node.variable && key === 'ArrowRight') moveTo(cursor + 1);
    else return;
    event.preventDefault();
  }

  const items = list.getVirtualItems();
  return (
    <aside aria-label="Status variables" className={styles.panel}>
      <div className={styles.search}>
        <SearchInput label="Search variables" value={search} onChange={setSearch} />
      </div>
      {nodes.length === 0 && <p className={styles.hint}>No variable matches.</p>}
      <div
        ref={scroller}
        role={nodes.length > 0 ? 'tree' : undefined}
        aria-label={nodes.length > 0 ? 'Status variables' : undefined}
        aria-describedby={`${id}-hint`}
        aria-activedescendant={items.some(({ index }) => index === cursor) ? `${id}-${cursor}` : undefined}
        tabIndex={nodes.length > 0 ? 0 : undefined}
        className={styles.tree}
        onKeyDown={onKeyDown}
      >
        <div role="presentation" style={{ height: list.getTotalSize() }}>
          {items.map(({ index, start }) => {
            const node = nodes[index] as Node;
            const { variable } = node;
            return (
              <div
                key={node.key}
                id={`${id}-${index}`}
                role="treeitem"
                aria-level={variable ? 2 : 1}
                aria-posinset={node.position}
                aria-setsize={node.siblings}
                aria-expanded={node.variable ? undefined : node.open}
                aria-selected={node.key === openPath}
                data-cursor={index === cursor || undefined}
                title={[node.key, variable?.description].filter(Boolean).join('\n')}
                draggable={adds && Boolean(variable)}
                className={styles.node}
                style={{ top: start, height: ROW_HEIGHT }}
                onClick={() => activate(node)}
                onDragStart={variable && ((event) => startDrag(event, variable))}
                onDragEnd={endDrag}
              >
                {node.variable ? (
                  <Leaf variable={node.variable} onAdd={adds ? onAdd : undefined} />
                ) : (
                  <Branch pid={node.pid} count={node.count} />
                )}
              </div>
            );
          })}
        </div>
      </div>
      <p id={`${id}-hint`} className={styles.hint}>
        {adds ? (
          <>
            Drag onto the dashboard, or press <kbd>A</kbd>
          </>
        ) : (
          'Open a variable to see its history'
        )}
      </p>
    </aside>
  );
}

function Branch({ pid, count }: { pid: string; count: number }): ReactNode {
  return (
    <>
      <ChevronRight aria-hidden />
      <strong className="truncate">{pid}</strong>
      <span className="muted numeric">{count}</span>
    </>
  );
}

function Leaf({ variable, onAdd }: { variable: VariableRow; onAdd?: (variable: VariableRow) => void }): ReactNode {
  return (
    <>
      <span
        style={onAdd ? undefined : { visibility: 'hidden' }}
        aria-hidden
        title="Add to the dashboard"
        className={styles.add}
        onClick={(event) => {
          event.stopPropagation();
          onAdd?.(variable);
        }}
      >
        <Plus />
      </span>
      <span className="truncate spacer">{variable.path.split('/')[1]}</span>
      <Reading variable={variable} />
    </>
  );
}
