import { create } from 'zustand';
import type { WireProperty, WireRow } from '../../../contract/wires';
import { href } from '../../state/address';
import { client } from '../../state/client';
import { navigate, useRoute } from '../../state/route';
import { permitted } from '../../ui/permitted';
import { attempt, toast } from '../../ui/toast';
import { type Positions, positionsOf, tidy } from './layout';
import { useBoard } from './store';

interface Step {
  /** Follows `Undo`. */
  label: string;
  undo(): Promise<unknown>;
  redo(): Promise<unknown>;
}

const MAX_STEPS = 100;

/** What this console has done, and what it has undone. */
export const useHistory = create<Record<'undo' | 'redo', Step[]>>(() => ({ undo: [], redo: [] }));

const record = (step: Step): void =>
  useHistory.setState(({ undo }) => ({ undo: [...undo.slice(1 - MAX_STEPS), step], redo: [] }));

async function perform(step: Step): Promise<boolean> {
  const done = await attempt(`Could not ${step.label}`, step.redo());
  if (done) record(step);
  return Boolean(done);
}

/** A step that fails, because someone else has changed the wire since, is dropped. */
export async function travel(way: 'undo' | 'redo'): Promise<void> {
  const step = useHistory.getState()[way].at(-1);
  if (!step) return;
  useHistory.setState((history) => ({ [way]: history[way].slice(0, -1) }));
  const back = way === 'undo' ? 'redo' : 'undo';
  if (await attempt(`Could not ${way}`, step[way]()))
    useHistory.setState((history) => ({ [back]: [...history[back], step] }));
}

/** Opens the pane of a wire or a node, or closes it. */
export function open(what: { wire?: string; node?: string } = {}): void {
  navigate(href('wires', what.wire, { ...useRoute.getState().params, node: what.node }));
}

function present(): Positions {
  const { nodes, links } = useBoard.getState();
  return positionsOf([...nodes.values()], links);
}

const place = (positions: Positions): Promise<unknown> =>
  client.call('wires.place', { nodes: [...positions].map(([pid, { x, y }]) => ({ pid, x, y })) });

/** Stores the places that nodes have by default, so that none jumps when the wires change. */
async function pin(): Promise<void> {
  if ([...useBoard.getState().nodes.values()].some(({ position }) => !position)) await place(present());
}

const restore = ({ pid, producer, consumer, properties }: WireRow): Promise<unknown> =>
  client.call('wires.create', { pid, producer, consumer, properties });

async function erase({ pid }: WireRow): Promise<unknown> {
  await pin();
  const deleted = await client.call('wires.delete', { pid });
  if (useRoute.getState().item === pid) open();
  return deleted;
}

export async function createWire(producer: string, consumer: string): Promise<WireRow> {
  await pin();
  const wire = await client.call('wires.create', { producer, consumer });
  record({ label: `create ${wire.pid}`, undo: () => erase(wire), redo: () => restore(wire) });
  open({ wire: wire.pid });
  return wire;
}

export async function deleteWire(pid: string): Promise<void> {
  const wire = useBoard.getState().wires.get(pid);
  if (!wire || !permitted('wires.delete')) return;
  if (!(await perform({ label: `delete ${pid}`, undo: () => restore(wire), redo: () => erase(wire) }))) return;
  toast({ title: `Deleted ${pid}. Undo brings it back.` });
  document.querySelector<HTMLElement>('[data-undo]')?.focus();
}

/** Edits run one after another, each on what the last one left. */
let editing: Promise<unknown> = Promise.resolve();

export function editWire(pid: string, edit: (properties: WireProperty[]) => WireProperty[]): Promise<boolean> {
  const set = (properties: WireProperty[]) => () => client.call('wires.update', { pid, properties });
  const edited = editing.then(() => {
    const before = useBoard.getState().wires.get(pid)?.properties ?? [];
    return perform({ label: `edit ${pid}`, undo: set(before), redo: set(edit(before)) });
  });
  editing = edited;
  return edited;
}

export function moveNodes(moved: Positions, label = 'move nodes'): Promise<boolean> {
  const before = present();
  return perform({ label, undo: () => place(before), redo: () => place(new Map([...before, ...moved])) });
}

export function tidyUp(): Promise<boolean> {
  const { nodes, links } = useBoard.getState();
  return moveNodes(tidy([...nodes.values()], links), 'tidy the layout');
}
