import { Namespace } from '../../../api';
import type { Requirement } from '../../kernel/module/revision';
import { blockedEdges } from '../../kernel/resolver';
import { listOf } from '../../kernel/resolver/explain/phrases';
import { type Checked, isPlainJar, type Outcome } from './check';
import { printable } from './printable';

const RED = 'color="#c62828", fillcolor="#fdecea"';
const GREY = 'color="#9e9e9e", fontcolor="#616161", fillcolor="#f5f5f5"';

const escaped = (line: string): string => printable(line).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;');
const quoted = (...lines: string[]): string => `"${lines.map(escaped).join('\\n')}"`;
const wrapped = (text: string): string[] => (text.match(/\S.{0,40}(?=\s|$)|\S+/g) ?? []).slice(0, 6);

interface Edge {
  readonly from: number;
  readonly to: number;
  readonly requirement: Requirement;
  readonly blocked: boolean;
}

function nameOf({ namespace, name }: Requirement): string {
  if (namespace === Namespace.HOST || namespace === Namespace.BUNDLE)
    return namespace === Namespace.HOST ? 'host' : 'bundle';
  return namespace === Namespace.PACKAGE ? (name ?? '') : namespace;
}

function edgesOf({ bundles, problem }: Outcome): Edge[] {
  const wires = bundles.flatMap((bundle) => (bundle.state === 'RESOLVED' ? bundle.wires : []));
  return [wires, blockedEdges(problem)].flatMap((list, index) =>
    list.map(({ requirer, provider, requirement }) => ({
      from: requirer.bundleId,
      to: provider.bundleId,
      requirement,
      blocked: index === 1,
    })),
  );
}

/** One arrow for each pair of bundles. */
function arrows(edges: readonly Edge[]): string[] {
  const pairs = new Map<string, { names: Set<string>; blocked: boolean }>();
  for (const { from, to, requirement, blocked } of edges) {
    if (from === to || requirement.namespace === Namespace.EXECUTION_ENVIRONMENT) continue;
    const key = `b${from} -> b${to}`;
    const pair = pairs.get(key) ?? { names: new Set(), blocked };
    pairs.set(key, pair);
    pair.names.add(nameOf(requirement));
  }
  return [...pairs].map(
    ([key, { names, blocked }]) => `${key} [label=${quoted(listOf([...names], 1))}${blocked ? ', style=dashed' : ''}];`,
  );
}

function node(bundle: Checked, index: number, { label }: Outcome): string[] {
  const { file } = bundle.source;
  if (bundle.state === 'REJECTED') {
    return [`r${index} [label=${quoted(file, 'rejected')}, tooltip=${quoted(bundle.rejection.problem)}, ${GREY}];`];
  }
  const { bundleId } = bundle.revision;
  if (bundleId === 0 || isPlainJar(bundle)) return [];
  const look = bundle.state === 'INSTALLED' ? `, ${RED}` : '';
  return [`b${bundleId} [label=${quoted(label(bundleId))}, tooltip=${quoted(file)}${look}];`];
}

/** Bundles point to their providers. Unresolved ones are red, and point to the root causes that they meet. */
export function toDot(outcome: Outcome): string {
  const causes = outcome.diagnosis.rootCauses.flatMap(({ summary, direct }, index) => [
    `c${index} [label=${quoted(...wrapped(summary))}, tooltip=${quoted(summary)}, shape=note, style=filled, ${RED}];`,
    ...direct.map((id) => `b${id} -> c${index} [color="#c62828"];`),
  ]);
  const statements = [
    'rankdir=LR;',
    'node [shape=box, style="rounded,filled", fillcolor=white, fontname=Helvetica, fontsize=11];',
    'edge [color="#757575", fontname=Helvetica, fontsize=9];',
    `b0 [label=${quoted(outcome.label(0), 'system bundle')}, penwidth=2];`,
    ...outcome.bundles.flatMap((bundle, index) => node(bundle, index, outcome)),
    ...arrows(edgesOf(outcome)),
    ...causes,
  ];
  return ['digraph bundles {', ...statements.map((statement) => `  ${statement}`), '}'].join('\n');
}
