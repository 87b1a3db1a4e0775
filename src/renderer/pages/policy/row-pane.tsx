import { ArrowDown, ArrowUp, Pencil, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useHasRole } from '../../state/identity';
import { showItem } from '../../state/route';
import { Button, IconButton } from '../../ui/button';
import { List, Section } from '../../ui/content';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { BundleLink } from '../../ui/links';
import { PermissionLine } from '../../ui/permissions';
import { Warnings } from '../../ui/warnings';
import { Reach } from './reach';
import { openRowDialog } from './row-dialog';
import { Decision } from './row-view';
import { audienceOf, type KeyedRow } from './rows';
import { moveRow, removeRow, usePolicy, useRows } from './store';

function Actions({ row, place, last }: { row: KeyedRow; place: number; last: number }): ReactNode {
  // A disabled button would drop the focus when the row reaches an end.
  const step = (to: number) => ({
    variant: 'default' as const,
    'aria-disabled': to < 0 || to > last,
    onClick: () => to >= 0 && to <= last && moveRow(row.key, to),
  });
  function remove(): void {
    removeRow(row.key);
    showItem(undefined);
  }
  return (
    <>
      <Button icon={Pencil} onClick={() => openRowDialog(row)}>
        Edit…
      </Button>
      <IconButton label="Move up" icon={ArrowUp} {...step(place - 1)} />
      <IconButton label="Move down" icon={ArrowDown} {...step(place + 1)} />
      <Button icon={Trash2} onClick={remove}>
        Remove
      </Button>
    </>
  );
}

function Lifetime({ row }: { row: KeyedRow }): ReactNode {
  const stored = usePolicy(({ applied, draft }) =>
    draft?.imported ? undefined : applied.find(({ name }) => name === row.name),
  );
  if (stored?.grantedTo === undefined || stored.decision !== row.decision || audienceOf(stored) !== audienceOf(row))
    return null;
  return (
    <p className="muted">
      It was granted to <BundleLink id={stored.grantedTo} />, and goes when that is uninstalled. Rename it to keep it.
    </p>
  );
}

interface Props {
  rowKey: string;
  /** The page's search, which narrows a long list of permissions too. */
  matches: (text: string) => boolean;
}

export function RowPane({ rowKey, matches }: Props): ReactNode {
  const rows = useRows();
  const admin = useHasRole('admin');
  const place = rows.findIndex(({ key }) => key === rowKey);
  const row = rows[place];
  const close = (): void => showItem(undefined);
  if (!row)
    return (
      <DetailPane label="Row" title={rowKey} onClose={close}>
        <PaneBody>
          <p className="muted">The table has no row of this name now.</p>
        </PaneBody>
      </DetailPane>
    );
  const denied = row.decision === 'deny';
  const found = row.permissions.filter(({ text, encoded }) => matches(`${text} ${encoded}`));
  const shown = found.length > 0 ? found : row.permissions;
  const narrowed = shown.length < row.permissions.length ? ', matching the search' : '';
  return (
    <DetailPane
      label="Row"
      title={row.name || 'Unnamed row'}
      subtitle={
        <>
          <Decision decision={row.decision} /> Row {place + 1} of {rows.length}
        </>
      }
      actions={admin && <Actions row={row} place={place} last={rows.length - 1} />}
      onClose={close}
    >
      <PaneBody key={rowKey}>
        <Warnings warnings={row.warnings} />
        <Section title="Applies to">
          <p className="wrap">{audienceOf(row)}</p>
          <Reach conditions={row.conditions} listed />
          <Lifetime row={row} />
        </Section>
        <Section title={`${denied ? 'Denies' : 'Allows'}${narrowed}`} count={shown.length}>
          <List items={shown}>{(permission) => <PermissionLine permission={permission} denied={denied} />}</List>
        </Section>
      </PaneBody>
    </DetailPane>
  );
}
