import { Ellipsis, PanelLeft, Plus, Undo2 } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useState } from 'react';
import type { Dashboard } from '../../../../contract/monitoring/dashboards';
import { href } from '../../../state/address';
import { recall, remember } from '../../../state/preferences';
import { navigate, useRoute } from '../../../state/route';
import { IconButton } from '../../../ui/button';
import { showDialog } from '../../../ui/dialog';
import { Select } from '../../../ui/inputs';
import { Menu } from '../../../ui/menu';
import { compareText } from '../../../ui/text';
import { undoEdit, useDashboards } from '../data/dashboards';
import type { TimeRange } from '../data/series';
import { VariableTree } from '../variables/variable-tree';
import { dashboardActions } from './dashboard-actions';
import styles from './dashboard.module.css';
import { addTile, contentFor } from './edits';
import { Grid } from './grid';
import { RangeControls } from './range-controls';
import { TileDialog } from './tile-dialog';

export function DashboardView({ dashboard, range }: { dashboard?: Dashboard; range: TimeRange }): ReactNode {
  const { dashboards, home, undo } = useDashboards();
  const [treeShown, setTreeShown] = useState(recall('monitoring.tree') !== 'hidden');
  const options = dashboards
    .map(({ id, title }) => ({ value: id, label: title }))
    .sort((a, b) => compareText(a.label, b.label));
  const undoLast = (): void => dashboard && undoEdit(dashboard.id);
  const askForTile = (): void =>
    showDialog((close) => <TileDialog onSave={(content) => addTile(dashboard, content)} onClose={close} />);

  function toggleTree(): void {
    remember('monitoring.tree', treeShown ? 'hidden' : 'shown');
    setTreeShown(!treeShown);
  }
  function onKeyDown({ key, ctrlKey, metaKey, target }: KeyboardEvent): void {
    if (key === 'z' && (ctrlKey || metaKey) && !(target instanceof HTMLInputElement)) undoLast();
  }

  return (
    <div className={styles.view} data-pane={useRoute(({ params }) => params.variable)} onKeyDown={onKeyDown}>
      {treeShown && <VariableTree onAdd={(variable) => void addTile(dashboard, contentFor(variable))} />}
      <div className={styles.board}>
        <div className={styles.bar}>
          <IconButton
            label={treeShown ? 'Hide the variables' : 'Show the variables'}
            icon={PanelLeft}
            onClick={toggleTree}
          />
          {dashboard && (
            <Select
              label="Dashboard"
              value={dashboard.id}
              options={options}
              onChange={(id) => navigate(href('monitoring', id, useRoute.getState().params))}
            />
          )}
          <Menu items={dashboardActions(dashboard, range, home)}>
            <IconButton label="Dashboard actions" icon={Ellipsis} />
          </Menu>
          <IconButton needs="dashboards.save" label="Add a tile" icon={Plus} onClick={askForTile} />
          <IconButton
            label="Undo"
            icon={Undo2}
            disabled={!undo.some(({ id }) => id === dashboard?.id)}
            onClick={undoLast}
          />
          <span className="spacer" />
          <RangeControls range={range} />
        </div>
        <Grid key={dashboard?.id} dashboard={dashboard} range={range} />
      </div>
    </div>
  );
}
