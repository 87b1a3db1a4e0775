import { BellPlus, ChevronDown, Download, Plus, RotateCcw, Timer } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Tile } from '../../../../contract/monitoring/dashboards';
import { conditionText, usualKind } from '../../../../contract/monitoring/terms';
import type { VariableRow } from '../../../../contract/monitoring/variables';
import { client } from '../../../state/client';
import { setParams } from '../../../state/route';
import { Button } from '../../../ui/button';
import { KeyValues, Section } from '../../../ui/content';
import { DetailPane, PaneBody } from '../../../ui/detail-pane';
import { confirm } from '../../../ui/dialog';
import { Notice } from '../../../ui/feedback';
import { Switch } from '../../../ui/inputs';
import { BundleLink } from '../../../ui/links';
import { Menu } from '../../../ui/menu';
import { capitalized } from '../../../ui/text';
import { attempt, toast } from '../../../ui/toast';
import { thresholds } from '../../alerts/store';
import { editThreshold } from '../../alerts/threshold-dialog';
import { ThresholdState } from '../../alerts/threshold-state';
import { downloadCsv } from '../data/files';
import { useVariable } from '../data/mirrors';
import type { TimeRange } from '../data/series';
import { startJob } from '../jobs/job-dialog';
import { KINDS, kindsFor } from '../tiles/kinds';
import { TileBody } from '../tiles/tile-body';
import styles from './variables.module.css';

const METHODS = { CC: 'Cumulative counter', DER: 'Discrete event', GAUGE: 'Gauge', SI: 'Status inspection' };

async function reset(path: string): Promise<void> {
  const body = <p className="wrap">{path} goes back to its starting value. Its history stays.</p>;
  if (!(await confirm({ title: 'Reset the variable?', body, action: 'Reset', danger: true }))) return;
  const outcome = await attempt(`Could not reset ${path}`, client.call('monitor.reset', { path }));
  if (outcome?.reset) toast({ title: `Reset ${path}` });
  else if (outcome) toast({ title: `${path} cannot be reset`, tone: 'warning' });
}

function Facts({ variable }: { variable: VariableRow }): ReactNode {
  const { path, type, method, notifies, events, bundleId } = variable;
  const switchEvents = (on: boolean): void =>
    void attempt('Could not switch the events', client.call('monitor.switchEvents', { path, on }));
  const changes = notifies ? (
    <Switch needs="monitor.switchEvents" checked={events} onChange={switchEvents}>
      Posted as events
    </Switch>
  ) : (
    'Seen by sampling only'
  );
  return (
    <KeyValues
      items={[
        ['Type', type && capitalized(type)],
        ['Collection', method && METHODS[method]],
        ['Published by', <BundleLink id={bundleId} />],
        ['Changes', changes],
      ]}
    />
  );
}

interface Props {
  path: string;
  range: TimeRange;
  onAdd: (variable: VariableRow, kind: Tile['kind']) => void;
}

export function VariablePane({ path, range, onAdd }: Props): ReactNode {
  const variable = useVariable(path);
  const rules = thresholds.use(({ rows }) => rows).filter(({ threshold }) => threshold.variable === path);
  const actions = (
    <>
      {variable && (
        <Menu
          items={kindsFor(variable).map((kind) => ({
            ...KINDS[kind],
            needs: 'dashboards.save',
            run: () => onAdd(variable, kind),
          }))}
        >
          <Button icon={Plus}>
            Add as <ChevronDown aria-hidden />
          </Button>
        </Menu>
      )}
      <Button needs="thresholds.save" icon={BellPlus} onClick={() => editThreshold({ variable: path })}>
        Threshold…
      </Button>
      <Button needs="monitor.startJob" icon={Timer} disabled={!variable} onClick={() => startJob([path])}>
        Job…
      </Button>
      <Button icon={Download} onClick={() => void downloadCsv(path, [path], range)}>
        CSV
      </Button>
      <Button needs="monitor.reset" icon={RotateCcw} disabled={!variable} onClick={() => void reset(path)}>
        Reset…
      </Button>
    </>
  );
  return (
    <DetailPane
      label="Variable"
      title={path}
      subtitle={variable?.description}
      actions={actions}
      defaultShare={32}
      onClose={() => setParams({ variable: undefined }, 'push')}
    >
      <PaneBody>
        <div className={styles.preview} data-kind={usualKind(variable)}>
          <TileBody key={path} tile={{ kind: usualKind(variable), series: [{ variable: path }] }} range={range} />
        </div>
        {variable ? (
          <Facts variable={variable} />
        ) : (
          <Notice tone="warning">No active bundle publishes this variable.</Notice>
        )}
        {rules.length > 0 && (
          <Section title="Thresholds" count={rules.length}>
            {rules.map(({ id, threshold, state }) => (
              <p key={id} className="row">
                <span className="truncate spacer">
                  {threshold.name} <span className="muted">{conditionText(threshold)}</span>
                </span>
                <ThresholdState threshold={threshold} state={state} />
              </p>
            ))}
          </Section>
        )}
      </PaneBody>
    </DetailPane>
  );
}
