import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel } from '@dagrejs/dagre';

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export interface LayoutInput {
  direction: 'LR' | 'TB';
  nodes: readonly (Size & { id: string })[];
  edges: readonly { id: string; from: string; to: string; labelSize?: Size }[];
}

export interface Layout {
  boxes: ReadonlyMap<string, Point & Size>;
  routes: ReadonlyMap<string, { path: string; middle: Point }>;
}

/** A curve through the points that leaves and enters each along the direction of the layers. */
function curveThrough(points: readonly Point[], direction: LayoutInput['direction']): string {
  return points
    .map(({ x, y }, index) => {
      const from = points[index - 1];
      if (!from) return `M${x},${y}`;
      const [midX, midY] = [(from.x + x) / 2, (from.y + y) / 2];
      return direction === 'LR'
        ? `C${midX},${from.y} ${midX},${y} ${x},${y}`
        : `C${from.x},${midY} ${x},${midY} ${x},${y}`;
    })
    .join('');
}

/** The middle of the node's side that faces the point. */
function portOf({ x = 0, y = 0, width, height }: NodeLabel, toward: Point, direction: LayoutInput['direction']): Point {
  return direction === 'LR'
    ? { x: x + (Math.sign(toward.x - x) * width) / 2, y }
    : { x, y: y + (Math.sign(toward.y - y) * height) / 2 };
}

/** Dagre puts siblings in the reverse of the given order. */
function mirror(graph: Graph<GraphLabel, NodeLabel, EdgeLabel>, axis: keyof Point): void {
  const edges = graph.edges().map((edge) => graph.edge(edge));
  const placed = [
    ...graph.nodes().map((id) => graph.node(id)),
    ...edges,
    ...edges.flatMap(({ points = [] }) => points),
  ];
  for (const each of new Set<Partial<Point>>(placed)) each[axis] &&= -each[axis];
}

/** Each node becomes as wide as its layer, so that they line up. */
function alignLayers(nodes: readonly NodeLabel[]): void {
  const widths = new Map<number | undefined, number>();
  for (const { x, width } of nodes) widths.set(x, Math.max(width, widths.get(x) ?? 0));
  for (const node of nodes) node.width = widths.get(node.x) ?? node.width;
}

/** Places nodes in layers, so that edges run one way except in cycles, and routes the edges around them. */
export function layOut({ direction, nodes, edges }: LayoutInput): Layout {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true });
  const across = direction === 'LR';
  // A label takes up the middle of its edge, and the arrow needs room after it.
  const ranksep = across || edges.some(({ labelSize }) => labelSize) ? 64 : 36;
  graph.setGraph({ rankdir: direction, nodesep: across ? 10 : 24, edgesep: 8, ranksep });
  for (const { id, width, height } of nodes) graph.setNode(id, { width, height });
  for (const { id, from, to, labelSize } of edges) graph.setEdge(from, to, { ...labelSize, labelpos: 'c' }, id);
  layout(graph);
  mirror(graph, across ? 'y' : 'x');
  if (across) alignLayers(nodes.map(({ id }) => graph.node(id)));

  const boxes = nodes.map(({ id }) => {
    const { x = 0, y = 0, width, height } = graph.node(id);
    return [id, { x: x - width / 2, y: y - height / 2, width, height }] as const;
  });
  const routes = edges.map(({ id, from, to }) => {
    const { points = [], x, y } = graph.edge(from, to, id);
    const bends = points.slice(1, -1);
    const [first = { x: 0, y: 0 }, last = first] = [bends[0], bends.at(-1)];
    const middle = x === undefined || y === undefined ? (bends[bends.length >> 1] ?? first) : { x, y };
    // Between neighbouring layers nothing is in the way, and one sweep reads better than two.
    const kept = bends.length === 1 && x === undefined ? [] : bends;
    const route = [portOf(graph.node(from), first, direction), ...kept, portOf(graph.node(to), last, direction)];
    return [id, { path: curveThrough(route, direction), middle }] as const;
  });
  return { boxes: new Map(boxes), routes: new Map(routes) };
}
