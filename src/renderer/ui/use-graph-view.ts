import { useReactFlow } from '@xyflow/react';
import { type RefObject, useLayoutEffect, useRef } from 'react';
import type { Layout, Point, Size } from './graph-layout';

/** Below this, names cannot be read, and panning serves better than fitting. */
const READABLE_ZOOM = 0.85;
const MARGIN = 28;

/** The offset along one axis: centred if the span fits, and else as near to centring `focus` as leaves no empty room. */
function offsetFor(room: number, start: number, end: number, focus: number): number {
  if (end - start <= room) return (room - start - end) / 2;
  return Math.min(MARGIN - start, Math.max(room - MARGIN - end, room / 2 - focus));
}

function fitted(boxes: readonly (Point & Size)[], room: Size, focus?: Point & Size): Point & { zoom: number } {
  const [left, top] = [Math.min(...boxes.map(({ x }) => x)), Math.min(...boxes.map(({ y }) => y))];
  const right = Math.max(...boxes.map(({ x, width }) => x + width));
  const bottom = Math.max(...boxes.map(({ y, height }) => y + height));
  const exact = Math.min((room.width - 2 * MARGIN) / (right - left), (room.height - 2 * MARGIN) / (bottom - top));
  const zoom = Math.min(1, Math.max(READABLE_ZOOM, exact));
  const centre = focus ? { x: focus.x + focus.width / 2, y: focus.y + focus.height / 2 } : { x: left, y: top };
  return {
    zoom,
    x: offsetFor(room.width, left * zoom, right * zoom, centre.x * zoom),
    y: offsetFor(room.height, top * zoom, bottom * zoom, centre.y * zoom),
  };
}

/**
 * Keeps the graph fitted until the operator moves the view. From then on, it only holds the anchor still.
 * A graph that is too large shows the selected node, or else the anchor.
 */
export function useGraphView(
  frame: RefObject<HTMLElement | null>,
  layout: Layout,
  anchor: string,
  selected?: string,
): () => void {
  const flow = useReactFlow();
  const moved = useRef(false);
  const shown = useRef<Layout>(undefined);
  // Selecting alone moves nothing. It counts once the pane that it opens has taken its room.
  const chosen = useRef(selected);
  useLayoutEffect(() => void (chosen.current = selected), [selected]);

  useLayoutEffect(() => {
    const element = frame.current;
    if (!flow.viewportInitialized || !element || layout.boxes.size === 0) return;
    const [was, is] = [shown.current?.boxes.get(anchor), layout.boxes.get(anchor)];
    if (was && is) {
      const { x, y, zoom } = flow.getViewport();
      void flow.setViewport({ x: x + (was.x - is.x) * zoom, y: y + (was.y - is.y) * zoom, zoom });
    }
    const fit = (duration: number, focus = is): void => {
      if (moved.current) return;
      const view = fitted([...layout.boxes.values()], element.getBoundingClientRect(), focus);
      void flow.setViewport(view, {
        duration: matchMedia('(prefers-reduced-motion)').matches ? 0 : duration,
        interpolate: 'linear',
      });
    };
    fit(shown.current ? 200 : 0);
    shown.current = layout;

    // A click may open a pane. The wait lets the second half of a double click find its node in place.
    let timer: number | undefined;
    let width = element.clientWidth;
    const observer = new ResizeObserver(() => {
      const narrowed = element.clientWidth < width;
      width = element.clientWidth;
      clearTimeout(timer);
      timer = window.setTimeout(() => fit(200, narrowed ? layout.boxes.get(chosen.current ?? '') : is), 300);
    });
    observer.observe(element);
    return () => {
      clearTimeout(timer);
      observer.disconnect();
    };
  }, [flow, frame, layout, anchor]);

  return () => void (moved.current = true);
}
