import { Clock, Copy, Download, FileDown, FileUp, House, Pencil, Plus, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Dashboard } from '../../../../contract/monitoring/dashboards';
import { MAX_DASHBOARD_BYTES, seriesName } from '../../../../contract/monitoring/terms';
import { href } from '../../../state/address';
import { client, failureOf } from '../../../state/client';
import { navigate } from '../../../state/route';
import { confirm, showDialog } from '../../../ui/dialog';
import { download } from '../../../ui/download';
import { FormDialog, TextField } from '../../../ui/form-dialog';
import { pickFile, readUpTo } from '../../../ui/local-files';
import type { MenuItem } from '../../../ui/menu';
import { count } from '../../../ui/text';
import { attempt } from '../../../ui/toast';
import { editDashboard } from '../data/dashboards';
import { downloadCsv } from '../data/files';
import { isLiveRange, type TimeRange } from '../data/series';

interface Question {
  title: string;
  action: string;
  initial: string;
  run: (title: string) => unknown;
}

function TitleDialog({ initial, run, ...dialog }: Question & { onClose: () => void }): ReactNode {
  const [title, setTitle] = useState(initial);
  return (
    <FormDialog
      {...dialog}
      size="small"
      problems={{ title: !title.trim() && 'Give it a title.' }}
      onSubmit={() => run(title.trim())}
    >
      {(shown) => (
        <TextField first label="Title" maxLength={100} value={title} onChange={setTitle} error={shown.title} />
      )}
    </FormDialog>
  );
}

const askTitle = (question: Question): void => showDialog((close) => <TitleDialog {...question} onClose={close} />);

function create(original?: Dashboard): void {
  askTitle({
    title: original ? 'Duplicate the dashboard' : 'New dashboard',
    action: original ? 'Duplicate' : 'Create',
    initial: original ? `${original.title} copy`.slice(0, 100) : '',
    async run(title) {
      const { tiles = [], rangeSeconds } = original ?? {};
      navigate(href('monitoring', (await client.call('dashboards.create', { title, tiles, rangeSeconds })).id));
    },
  });
}

function rename({ id, title: initial }: Dashboard): void {
  askTitle({
    title: 'Rename the dashboard',
    action: 'Rename',
    initial,
    run: (title) => editDashboard(id, () => ({ title })),
  });
}

async function remove({ id, title, tiles }: Dashboard): Promise<void> {
  const body = (
    <p>This deletes its {count(tiles.length, 'tile')}. The history and the thresholds of their variables stay.</p>
  );
  if (!(await confirm({ title: `Delete ${title}?`, body, action: 'Delete', danger: true }))) return;
  if (await attempt('Could not delete the dashboard', client.call('dashboards.delete', { id })))
    navigate(href('monitoring'), 'replace');
}

async function exportJson({ id }: Dashboard): Promise<void> {
  const file = await attempt('Could not export the dashboard', client.call('dashboards.export', { id }));
  if (file) download(`${id}.json`, `${JSON.stringify(file, undefined, 2)}\n`, 'application/json');
}

async function importJson(file: File): Promise<void> {
  const bytes = await readUpTo(file, MAX_DASHBOARD_BYTES);
  const imported = await client.call('dashboards.import', { bytes }).catch(async (thrown: unknown) => {
    const { code, message } = failureOf(thrown);
    if (code !== 'EXISTS') throw thrown;
    const agreed = await confirm({
      title: 'Replace what is there?',
      body: <p>{message}</p>,
      action: 'Replace',
      danger: true,
    });
    return agreed ? client.call('dashboards.import', { bytes, replace: true }) : undefined;
  });
  if (imported) navigate(href('monitoring', imported.id));
}

export function dashboardActions(
  dashboard: Dashboard | undefined,
  range: TimeRange,
  home?: string,
): (MenuItem | 'separator')[] {
  const importing = (): Promise<unknown> =>
    pickFile('.json').then((file) => file && attempt(`Could not import ${file.name}`, importJson(file)));
  const always: MenuItem[] = [
    { label: 'New dashboard…', needs: 'dashboards.create', icon: Plus, run: () => create() },
    { label: 'Import…', needs: 'dashboards.import', icon: FileUp, run: importing },
  ];
  if (!dashboard) return always;
  const { id, title, tiles } = dashboard;
  const series = tiles.flatMap((tile) => tile.series.map(seriesName));
  return [
    ...always,
    'separator',
    { label: 'Rename…', needs: 'dashboards.save', icon: Pencil, run: () => rename(dashboard) },
    { label: 'Duplicate…', needs: 'dashboards.create', icon: Copy, run: () => create(dashboard) },
    {
      label: 'Keep this time range',
      needs: 'dashboards.save',
      icon: Clock,
      disabled: !isLiveRange(range),
      run: () => isLiveRange(range) && editDashboard(id, () => ({ rangeSeconds: Math.round(range.seconds) })),
    },
    {
      label: id === home ? 'Do not open the console here' : 'Open the console here',
      icon: House,
      needs: 'dashboards.setHome',
      run: () =>
        attempt('Could not change that', client.call('dashboards.setHome', { id: id === home ? undefined : id })),
    },
    { label: 'Export as JSON', icon: FileDown, run: () => exportJson(dashboard) },
    {
      label: 'Download CSV',
      icon: Download,
      disabled: series.length === 0,
      run: () => downloadCsv(title, series, range),
    },
    'separator',
    { label: 'Delete…', needs: 'dashboards.delete', icon: Trash2, danger: true, run: () => remove(dashboard) },
  ];
}
