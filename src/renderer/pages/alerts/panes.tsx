import { ChartLine, Check, Pause, Pencil, Play, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Alert, Threshold, ThresholdRow } from '../../../contract/monitoring/alerts';
import { conditionText, usualKind } from '../../../contract/monitoring/terms';
import { href } from '../../state/address';
import { client } from '../../state/client';
import { showItem } from '../../state/route';
import { Button, LinkButton } from '../../ui/button';
import { KeyValues } from '../../ui/content';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { confirm } from '../../ui/dialog';
import { Dotted } from '../../ui/dotted';
import { capitalized, formatDateTime } from '../../ui/text';
import { attempt } from '../../ui/toast';
import { runtimeNow } from '../monitoring/data/feed';
import { useVariable } from '../monitoring/data/mirrors';
import { isLiveRange, type TimeRange } from '../monitoring/data/series';
import { useTimeRange } from '../monitoring/data/time-range';
import { TileBody } from '../monitoring/tiles/tile-body';
import styles from '../monitoring/variables/variables.module.css';
import { AlertState, lasted, valueOf } from './columns';
import { editThreshold } from './threshold-dialog';
import { ThresholdState } from './threshold-state';

/** How much is shown before and after an alert. */
const MARGIN_MS = 60_000;

export const acknowledge = (ids?: number[]): void =>
  void attempt('Could not acknowledge', client.call('alerts.acknowledge', { ids }));

export async function deleteThreshold({ name }: Threshold): Promise<void> {
  const body = <p>It raises no more alerts. Those that it has raised stay in the history.</p>;
  if (await confirm({ title: `Delete ${name}?`, body, action: 'Delete', danger: true }))
    await attempt('Could not delete the threshold', client.call('thresholds.delete', { name }));
}

function Chart({ threshold: { variable, rate }, usual }: { threshold: Threshold; usual?: TimeRange }): ReactNode {
  const kind = usualKind(useVariable(variable));
  const zoomed = useTimeRange();
  return (
    <div className={styles.preview} data-kind={kind}>
      <TileBody
        tile={{ kind, series: [{ variable, rate }] }}
        range={isLiveRange(zoomed) ? (usual ?? zoomed) : zoomed}
      />
    </div>
  );
}

const factsOf = (threshold: Threshold): [string, ReactNode][] => [
  [
    'Variable',
    <a href={href('monitoring', undefined, { variable: threshold.variable })}>
      <Dotted>{threshold.variable}</Dotted>
    </a>,
  ],
  ['Condition', conditionText(threshold)],
  ['Hysteresis', threshold.hysteresis || undefined],
  ['Severity', capitalized(threshold.severity ?? 'warning')],
];

const moment = (time: number | undefined): string | undefined =>
  time === undefined ? undefined : formatDateTime(time);

export function AlertPane({ alert }: { alert: Alert }): ReactNode {
  const { id, threshold, raisedAt, resolvedAt, acknowledgedAt } = alert;
  const [openedAt] = useState(runtimeNow);
  const around = { from: raisedAt - MARGIN_MS, to: (resolvedAt ?? openedAt) + MARGIN_MS };
  const soFar = { seconds: Math.max(120, Math.round((openedAt - around.from) / 1000)) };
  const actions = (
    <>
      {acknowledgedAt === undefined && (
        <Button needs="alerts.acknowledge" icon={Check} onClick={() => acknowledge([id])}>
          Acknowledge
        </Button>
      )}
      <LinkButton icon={ChartLine} href={href('monitoring', undefined, { variable: threshold.variable, ...around })}>
        Show that time
      </LinkButton>
    </>
  );
  return (
    <DetailPane
      label="Alert"
      title={threshold.name}
      subtitle={<AlertState alert={alert} />}
      actions={actions}
      defaultShare={40}
      onClose={() => showItem(undefined)}
    >
      <PaneBody>
        <Chart threshold={threshold} usual={resolvedAt === undefined ? soFar : around} />
        <KeyValues
          items={[
            ...factsOf(threshold),
            ['Value', alert.value === undefined ? undefined : valueOf(alert)],
            ['Raised', moment(raisedAt)],
            ['Resolved', moment(resolvedAt)],
            ['Lasted', resolvedAt && lasted(alert)],
            ['Acknowledged', moment(acknowledgedAt)],
          ]}
        />
      </PaneBody>
    </DetailPane>
  );
}

export function ThresholdPane({ row: { threshold, state } }: { row: ThresholdRow }): ReactNode {
  const { name, paused } = threshold;
  const toggled = { threshold: { ...threshold, paused: paused ? undefined : true }, replaces: name };
  const actions = (
    <>
      <Button needs="thresholds.save" icon={Pencil} onClick={() => editThreshold(threshold)}>
        Edit…
      </Button>
      <Button
        needs="thresholds.save"
        icon={paused ? Play : Pause}
        onClick={() => void attempt('Could not change the threshold', client.call('thresholds.save', toggled))}
      >
        {paused ? 'Resume' : 'Pause'}
      </Button>
      <Button needs="thresholds.delete" icon={Trash2} onClick={() => void deleteThreshold(threshold)}>
        Delete…
      </Button>
    </>
  );
  return (
    <DetailPane
      label="Threshold"
      title={name}
      subtitle={<ThresholdState threshold={threshold} state={state} />}
      actions={actions}
      defaultShare={40}
      onClose={() => showItem(undefined)}
    >
      <PaneBody>
        <Chart threshold={threshold} />
        <KeyValues items={factsOf(threshold)} />
      </PaneBody>
    </DetailPane>
  );
}
