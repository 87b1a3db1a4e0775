import type { ReactNode } from 'react';
import type { ChainStep, RootCause } from '../../../contract/diagnosis';
import { href } from '../../state/address';
import { labelOf } from '../../state/bundles';
import { navigate } from '../../state/route';
import type { Tone } from '../../ui/badge';
import { BundleNode, bundleNodeSize } from '../../ui/bundle-node';
import { Section } from '../../ui/content';
import { type GraphEdge, type GraphNode, LayeredGraph } from '../../ui/layered-graph';
import { BundleLink } from '../../ui/links';
import styles from './problems.module.css';

type UsesConflict = NonNullable<RootCause['conflict']>;

const CHAIN_TONES: Tone[] = ['accent', 'warning'];
const LAYER_HEIGHT = 98;

export function Steps({ steps }: { steps: readonly ChainStep[] }): ReactNode {
  return (
    <ol className={styles.steps}>
      {steps.map(({ text }, index) => (
        <li key={index}>{text}</li>
      ))}
    </ol>
  );
}

/** Each chain is a column of its own, even where both pass one bundle: that keeps them apart to the eye. */
function drawingOf({ bundleId, chains }: UsesConflict): { nodes: GraphNode[]; edges: GraphEdge[] } {
  const node = (id: string, bundle: number, tone?: Tone): GraphNode => ({
    id,
    ...bundleNodeSize(labelOf(bundle)),
    content: <BundleNode id={bundle} tone={tone} onClick={() => navigate(href('bundles', bundle))} />,
  });
  const nodes = [node('root', bundleId)];
  const edges: GraphEdge[] = [];
  for (const side of [0, 1] as const) {
    const tone = CHAIN_TONES[side];
    chains[side].forEach(({ to, label }, index, { length }) => {
      const id = `${side}.${index}`;
      nodes.push(node(id, to, index === length - 1 ? tone : undefined));
      edges.push({ id, from: index === 0 ? 'root' : `${side}.${index - 1}`, to: id, label, tone });
    });
  }
  return { nodes, edges };
}

export function Conflict({ conflict }: { conflict: UsesConflict }): ReactNode {
  const { bundleId, packageName, chains } = conflict;
  const depth = Math.max(...chains.map(({ length }) => length));
  return (
    <Section title={`Two ways to ${packageName}`}>
      <figure className={styles.drawing} style={{ height: depth * LAYER_HEIGHT + 100 }}>
        <LayeredGraph label="The two chains" direction="TB" embedded {...drawingOf(conflict)} />
      </figure>
      {chains.map((chain, side) => (
        <div
          key={side}
          role="group"
          aria-label={`Chain ${side + 1}`}
          className={styles.chain}
          data-tone={CHAIN_TONES[side]}
        >
          <div className="row">
            <strong>From</strong> <BundleLink id={chain.at(-1)?.to ?? bundleId} version />
          </div>
          {chain.length > 0 ? <Steps steps={chain} /> : <p>The bundle holds the package itself.</p>}
        </div>
      ))}
    </Section>
  );
}
