import {
  ArchiveRestore,
  Download,
  ExternalLink,
  GitCompareArrows,
  LifeBuoy,
  Link2,
  Pencil,
  Play,
  RotateCw,
  Square,
  Trash2,
  Unlink2,
} from 'lucide-react';
import type { FleetRow } from '../../../contract/fleet';
import { BRIDGE } from '../../../contract/transport/link';
import { href } from '../../state/address';
import { currentRuntime, openRuntime, runtimeUrl } from '../../state/fleet';
import { navigate } from '../../state/route';
import { confirm } from '../../ui/dialog';
import type { MenuItem } from '../../ui/menu';
import { count, formatBytes, formatDateTime } from '../../ui/text';
import { attempt, toast } from '../../ui/toast';
import { askToAttach, askToRename, askToRestore, manage } from './dialogs';

const NAMED_BUNDLES = 8;

export const isDown = ({ state }: FleetRow): boolean => state === 'stopped' || state === 'failed';

export async function boot(row: FleetRow, safe?: boolean): Promise<void> {
  const body = safe ? 'Every bundle stops, and none starts again.' : 'Every bundle stops, and then starts again.';
  if (!isDown(row) && !(await confirm({ title: `Restart ${row.name}?`, body, action: 'Restart' }))) return;
  await attempt(`${row.name} did not start`, manage('fleet.restart', { name: row.id, safe }));
}

async function stop({ id, name }: FleetRow): Promise<void> {
  if (await confirm({ title: `Stop ${name}?`, body: 'Every bundle stops. Nothing is lost.', action: 'Stop' }))
    await attempt(`${name} did not stop cleanly`, manage('fleet.stop', { name: id }));
}

async function backUp({ id, name }: FleetRow): Promise<void> {
  const backup = await attempt(`${name} was not backed up`, manage('fleet.backup', { name: id }));
  if (!backup?.bytes) return;
  const url = URL.createObjectURL(new Blob([backup.bytes as Uint8Array<ArrayBuffer>], { type: 'application/gzip' }));
  const download = `${id}-${formatDateTime(Date.now()).replace(/\D+/g, '-')}.tar.gz`;
  Object.assign(document.createElement('a'), { href: url, download }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
  const skipped = backup.skipped.length > 0 ? `, without ${count(backup.skipped.length, 'link')}` : '';
  toast({ title: `Backed up ${name} (${formatBytes(backup.size)})${skipped}` });
}

async function remove({ id, name, kind, place }: FleetRow): Promise<void> {
  const preview = await attempt(`${name} cannot be deleted`, manage('fleet.previewDelete', { name: id }));
  if (!preview) return;
  const { folder, size, contents } = preview;
  const action = kind === 'attached' ? 'Detach' : folder ? 'Delete' : 'Remove';
  const bundles = contents?.bundles ?? [];
  const names = bundles.slice(0, NAMED_BUNDLES).join(', ') + (bundles.length > NAMED_BUNDLES ? ', …' : '');
  const kept = kind === 'attached' ? `The server at ${place} keeps running.` : `It stops. Its folder ${place} stays.`;
  const lost = (
    <div className="stack">
      <p>
        It stops, and {formatBytes(size)} are lost for good:{' '}
        {contents && `${count(bundles.length, 'bundle')}, ${count(contents.configurations, 'configuration')}, and `}
        its data, policy, users and history.
      </p>
      {names && <p>{names}</p>}
      <p className="muted wrap">{folder}</p>
    </div>
  );
  if (!(await confirm({ title: `${action} ${name}?`, body: folder ? lost : kept, action, danger: !!folder }))) return;
  const done = await attempt(`${name} was not deleted`, manage('fleet.delete', { name: id }));
  if (done && id === currentRuntime) openRuntime('default', 'runtimes');
}

function linkItem(row: FleetRow, other: FleetRow): MenuItem {
  const linked = row.links.includes(other.id);
  const call = () => manage(linked ? 'fleet.unlink' : 'fleet.link', { from: row.id, to: other.id });
  return {
    label: `${linked ? 'Unlink from' : 'Link services with'} ${other.name}`,
    icon: linked ? Unlink2 : Link2,
    run: () => attempt('The link was not changed', call()),
  };
}

function lifeItems(row: FleetRow): MenuItem[] {
  const down = isDown(row);
  return [
    { label: down ? 'Start' : 'Restart…', icon: down ? Play : RotateCw, run: () => boot(row) },
    { label: down ? 'Start in safe mode' : 'Restart in safe mode…', icon: LifeBuoy, run: () => boot(row, true) },
    { label: 'Stop…', icon: Square, disabled: down, run: () => stop(row) },
    { label: 'Back up', icon: Download, run: () => backUp(row) },
    { label: 'Restore over it…', icon: ArchiveRestore, disabled: !down, run: () => askToRestore(row) },
  ];
}

export function menuOf(row: FleetRow, rows: readonly FleetRow[], manages: boolean): (MenuItem | 'separator')[] {
  const local = row.kind !== 'attached';
  const others = rows.filter(({ id }) => id !== row.id);
  // Unlike a link, this hands the tab's token on.
  const tab = { label: 'Open in a new tab', icon: ExternalLink, run: () => open(runtimeUrl(row.id, 'bundles')) };
  const compare = () => navigate(href('runtimes', 'compare', { from: row.id, to: others[0]?.id }));
  const managing: MenuItem[][] = [
    local ? lifeItems(row) : [{ label: 'Change its URL…', icon: Link2, run: () => askToAttach(row) }],
    [
      ...(others.length > 0 ? [{ label: 'Compare…', icon: GitCompareArrows, run: compare }] : []),
      ...others.filter(({ kind }) => local && kind !== 'attached').map((other) => linkItem(row, other)),
    ],
    [
      { label: 'Rename…', icon: Pencil, run: () => askToRename(row) },
      ...(row.kind === 'default'
        ? []
        : [{ label: local ? 'Delete…' : 'Detach…', icon: Trash2, danger: true, run: () => remove(row) }]),
    ],
  ];
  return [BRIDGE in window ? [] : [tab], ...(manages ? managing : [])]
    .filter((group) => group.length > 0)
    .flatMap((group, index) => (index === 0 ? group : ['separator' as const, ...group]));
}
