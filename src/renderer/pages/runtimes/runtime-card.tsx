import { Ellipsis, LifeBuoy, Link2, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import type { FleetRow } from '../../../contract/fleet';
import { RuntimeState } from '../../shell/runtime-state';
import { currentRuntime, runtimeUrl, useFleet } from '../../state/fleet';
import { Badge, type Tone } from '../../ui/badge';
import { Button, IconButton } from '../../ui/button';
import { Menu } from '../../ui/menu';
import { formatDateTime, formatNumber } from '../../ui/text';
import { boot, isDown, menuOf } from './actions';
import { askToAttach } from './dialogs';
import styles from './runtimes.module.css';
import { useHostQuery } from './use-host-query';

const NOTES: Partial<Record<FleetRow['state'], string>> = {
  lost: 'The connection is lost. The host keeps trying.',
  refused: 'The server has restarted, and has a new token.',
  locked: 'Open it and sign in to see its health.',
};

function Figure({ label, to, value, tone }: { label: string; to: string; value?: string; tone?: Tone }): ReactNode {
  return (
    <a href={to} className={styles.figure} data-tone={value === undefined || value === '0' ? undefined : tone}>
      <strong className="numeric">{value ?? '–'}</strong> {label}
    </a>
  );
}

export function RuntimeCard({ row }: { row: FleetRow }): ReactNode {
  const { rows = [], live, manages } = useFleet();
  const { id, name, state, failure } = row;
  const asked = live && state === 'running' ? { name: id } : undefined;
  const health = useHostQuery('fleet.health', asked, row.revision).data;
  const menu = menuOf(row, rows, manages);
  const linked = rows.filter((other) => row.links.includes(other.id)).map((other) => other.name);
  const since = row.startedAt === undefined ? undefined : `Up since ${formatDateTime(row.startedAt)}`;
  const startable = manages && live && row.kind !== 'attached' && isDown(row);
  return (
    <section aria-label={name} className={styles.card}>
      <header>
        <h2 className="truncate">
          <a href={runtimeUrl(id, 'bundles')}>{name}</a>
        </h2>
        {id === currentRuntime && <Badge tone="accent">Shown</Badge>}
        {row.kind === 'attached' && <Badge>Attached</Badge>}
        <span className="spacer" />
        <RuntimeState row={row} live={live} />
        {menu.length > 0 && (
          <Menu items={menu}>
            <IconButton label={`Actions on ${name}`} icon={Ellipsis} />
          </Menu>
        )}
      </header>
      <div className={styles.figures}>
        <Figure
          label="bundles active"
          to={runtimeUrl(id, 'bundles')}
          value={health && `${formatNumber(health.active)} / ${formatNumber(health.bundles)}`}
        />
        <Figure
          label={health?.problems === 1 ? 'problem' : 'problems'}
          to={runtimeUrl(id, 'problems')}
          value={health && formatNumber(health.problems)}
          tone="warning"
        />
        <Figure
          label={health?.alerts === 1 ? 'alert firing' : 'alerts firing'}
          to={runtimeUrl(id, 'alerts')}
          value={health && formatNumber(health.alerts)}
          tone={health?.criticalAlerts ? 'danger' : 'warning'}
        />
      </div>
      {failure && (
        <p className={styles.failure} data-tone={state === 'failed' ? 'danger' : 'warning'}>
          {state === 'running' && 'Restarted: '}
          {failure.message}
        </p>
      )}
      {linked.length > 0 && (
        <p className="row muted">
          <Link2 aria-hidden /> Shares services with {linked.join(', ')}
        </p>
      )}
      <footer>
        <div>
          <p>{live && (NOTES[state] ?? since)}</p>
          <p className="truncate" title={row.place}>
            {row.place}
          </p>
        </div>
        {startable && state === 'failed' && (
          <Button icon={LifeBuoy} onClick={() => void boot(row, true)}>
            Safe mode
          </Button>
        )}
        {startable && (
          <Button icon={Play} onClick={() => void boot(row)}>
            Start
          </Button>
        )}
        {manages && state === 'refused' && <Button onClick={() => askToAttach(row)}>New URL…</Button>}
      </footer>
    </section>
  );
}
