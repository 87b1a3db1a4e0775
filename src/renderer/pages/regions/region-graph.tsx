import { type DragEvent, type ReactNode, useState } from 'react';
import { describeRule, NAMED_KINDS, rulesOf } from '../../../contract/region-rules';
import type { RegionEdge, Sighting } from '../../../contract/regions';
import { droppedSources } from '../../install/sources';
import { href } from '../../state/address';
import { useRefusal } from '../../state/roles';
import { navigate } from '../../state/route';
import { Badge, type Tone } from '../../ui/badge';
import { type GraphEdge, LayeredGraph } from '../../ui/layered-graph';
import { BundleState } from '../../ui/links';
import { count, formatNumber } from '../../ui/text';
import { differs } from './changes';
import { ConnectHandle } from './connect-handle';
import { editEdge } from './edge-dialog';
import { installInto } from './install-into';
import styles from './regions.module.css';
import { useRegions, type View } from './store';

const WIDTH = 256;
const FRAME_HEIGHT = 48;
const LINE_HEIGHT = 20;
const MAX_LINES = 6;
/** What fits on an edge. */
const MAX_LABEL = 34;

/** The rules themselves if they fit, and else how many there are of each kind. */
function labelOf({ policy }: RegionEdge): string {
  const rules = rulesOf(policy);
  if (rules.some(({ kind }) => kind === 'everything')) return 'everything';
  const whole = rules.map(describeRule).join(', ') || 'nothing';
  if (whole.length <= MAX_LABEL || rules.length === 1) return whole;
  const counted = [...NAMED_KINDS, 'raw' as const].flatMap((kind) => {
    const amount = rules.filter((rule) => rule.kind === kind).length;
    return amount > 0 ? count(amount, kind === 'raw' ? 'filter' : kind) : [];
  });
  return [...counted, ...(rules.some(({ kind }) => kind === 'system') ? ['system'] : [])].join(', ');
}

interface NodeProps {
  view: View;
  name: string;
  selected: boolean;
  tone?: Tone;
  /** A file or a new edge hovers over it. */
  aimed: boolean;
  onAim: (region: string | undefined) => void;
}

function RegionNode({ view, name, selected, tone, aimed, onAim }: NodeProps): ReactNode {
  const bundles = view.bundlesIn(name);
  const shown = bundles.length > MAX_LINES ? bundles.slice(0, MAX_LINES - 1) : bundles;
  const title = view.titleOf(name);
  const connects = !useRefusal('regions.apply');
  const installs = !useRefusal('staging.add') && !view.isNew(name);
  function take(event: DragEvent): void {
    event.preventDefault();
    onAim(event.type === 'drop' ? undefined : name);
    if (event.type === 'drop') installInto(view, name, droppedSources(event.dataTransfer));
  }
  return (
    <div
      role="group"
      aria-label={`Region ${title}`}
      className={styles.node}
      data-region={name}
      data-tone={aimed ? 'accent' : tone}
      data-selected={selected || undefined}
      data-new={view.isNew(name) || undefined}
      onDragOver={take}
      onDrop={take}
      onDragLeave={() => onAim(undefined)}
    >
      <button
        type="button"
        aria-pressed={selected}
        className={styles.title}
        onClick={() => navigate(href('regions', name))}
      >
        <strong className="truncate" title={name}>
          {title}
        </strong>
        {view.isNew(name) && <Badge tone="accent">new</Badge>}
        <span className="spacer" />
        <span className="muted numeric">{formatNumber(bundles.length)}</span>
      </button>
      <ul className={styles.members}>
        {shown.map(({ id, label, version, state }) => (
          <li key={id} title={`${label} ${version}`} data-moved={view.isMoved(id) || undefined}>
            <BundleState state={state} compact />
            <span className="truncate">{label}</span>
            <span className="muted truncate">{version.split('.', 3).join('.')}</span>
          </li>
        ))}
        {shown.length < bundles.length && (
          <li className="muted">and {formatNumber(bundles.length - shown.length)} more</li>
        )}
        {bundles.length === 0 && <li className="muted">{installs ? 'Drop a bundle here' : 'No bundles'}</li>}
      </ul>
      {connects && view.regions.length > 1 && <ConnectHandle region={name} title={title} onAim={onAim} />}
    </div>
  );
}

export function RegionGraph({
  view,
  selected,
  sighting,
}: {
  view: View;
  selected?: string;
  sighting?: Sighting;
}): ReactNode {
  const [aim, setAim] = useState<string>();
  const editable = !useRefusal('regions.apply');
  const before = useRegions(({ editing }) => editing?.before);
  const nodes = view.regions.map((name) => ({
    id: name,
    width: WIDTH,
    height: FRAME_HEIGHT + LINE_HEIGHT * Math.min(MAX_LINES, Math.max(1, view.bundlesIn(name).length)),
    content: (
      <RegionNode
        view={view}
        name={name}
        selected={name === selected}
        tone={sighting?.region !== name ? undefined : sighting.visible ? 'success' : 'danger'}
        aimed={name === aim}
        onAim={setAim}
      />
    ),
  }));
  const edges = view.edges.map((edge): GraphEdge => {
    const { from, to } = edge;
    const drafted = before !== undefined && differs(edge, before);
    const plain = { id: `${from}:${to}`, from, to, label: labelOf(edge), dashed: drafted };
    const step = sighting?.path.find((each) => each.from === from && each.to === to);
    if (step) return { ...plain, tone: step.allowed ? 'success' : 'danger', emphasis: 'strong' };
    return { ...plain, tone: drafted ? 'accent' : undefined, emphasis: sighting && 'faint' };
  });
  return (
    <div className={styles.canvas}>
      <LayeredGraph
        label="Regions and what they see"
        direction="TB"
        nodes={nodes}
        edges={edges}
        anchor={selected}
        // No name holds a colon.
        onEdgeClick={editable ? (id) => editEdge(...(id.split(':') as [string, string])) : undefined}
      />
    </div>
  );
}
