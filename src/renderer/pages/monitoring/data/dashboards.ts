import { create } from 'zustand';
import type { Failure } from '../../../../contract/declare';
import type { Dashboard } from '../../../../contract/monitoring/dashboards';
import { href, parseRoute } from '../../../state/address';
import { client, failureOf } from '../../../state/client';
import { navigate } from '../../../state/route';
import { onSync } from '../../../state/session';
import { permitted } from '../../../ui/permitted';
import { attempt } from '../../../ui/toast';

const MAX_UNDO = 50;

interface Dashboards {
  dashboards: readonly Dashboard[];
  home?: string;
  loaded: boolean;
  failure?: Failure;
  /** What this console's edits replaced, oldest first. */
  undo: readonly Dashboard[];
}

export const useDashboards = create<Dashboards>(() => ({ dashboards: [], loaded: false, undo: [] }));

/** By id: how many saves are on their way. Their echoes are older than what is shown. */
const saving = new Map<string, number>();

function put(dashboard: Dashboard): void {
  useDashboards.setState(({ dashboards }) => ({
    dashboards: dashboards.some(({ id }) => id === dashboard.id)
      ? dashboards.map((each) => (each.id === dashboard.id ? dashboard : each))
      : [...dashboards, dashboard],
  }));
}

async function load(): Promise<void> {
  try {
    const { dashboards, home } = await client.call('dashboards.list', {});
    useDashboards.setState({ dashboards, home, loaded: true, failure: undefined });
  } catch (thrown) {
    useDashboards.setState({ failure: failureOf(thrown) });
  }
}

export function openHomeDashboard(mode?: 'replace'): void {
  const { home } = useDashboards.getState();
  if (home !== undefined) navigate(href('monitoring', home), mode);
}

export function startDashboards(): void {
  client.on('dashboards.changed', ({ upserted, removed, home }) => {
    upserted.filter(({ id }) => !saving.get(id)).forEach(put);
    const kept = ({ id }: Dashboard): boolean => !removed.includes(id);
    useDashboards.setState(({ dashboards, undo }) => ({
      home,
      dashboards: dashboards.filter(kept),
      undo: undo.filter(kept),
    }));
  });
  // A console that was opened on no page in particular goes to the home dashboard, unless the operator is faster.
  let undecided = parseRoute(location.hash).page === '';
  for (const input of ['pointerdown', 'keydown', 'hashchange'])
    addEventListener(input, () => (undecided = false), { once: true });
  onSync(async () => {
    await load();
    if (undecided) openHomeDashboard('replace');
    undecided = false;
  });
}

async function save(dashboard: Dashboard): Promise<void> {
  const count = (by: number): unknown => saving.set(dashboard.id, (saving.get(dashboard.id) ?? 0) + by);
  put(dashboard);
  count(1);
  const saved = await attempt('Could not save the dashboard', client.call('dashboards.save', dashboard));
  count(-1);
  if (!saved) await load();
}

/** Shows the change at once, and saves it. */
export function editDashboard(id: string, change: (before: Dashboard) => Partial<Dashboard>): void {
  const { dashboards, undo } = useDashboards.getState();
  const before = dashboards.find((each) => each.id === id);
  const after = before && { ...before, ...change(before) };
  if (!after || JSON.stringify(after) === JSON.stringify(before) || !permitted('dashboards.save')) return;
  useDashboards.setState({ undo: [...undo.slice(1 - MAX_UNDO), before] });
  void save(after);
}

export function undoEdit(id: string): void {
  const { undo } = useDashboards.getState();
  const last = undo.filter((each) => each.id === id).at(-1);
  if (!last) return;
  useDashboards.setState({ undo: undo.filter((each) => each !== last) });
  void save(last);
}
