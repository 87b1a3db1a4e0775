import { type ReactNode, useState } from 'react';
import { regionNameProblem } from '../../../api/regions/names';
import { withMoves, withoutRegion, withRegion } from '../../../contract/region-drafts';
import { SYSTEM_BUNDLE } from '../../state/bundles';
import { showItem } from '../../state/route';
import { Button } from '../../ui/button';
import { List } from '../../ui/content';
import { Dialog, showDialog } from '../../ui/dialog';
import { Checkbox, Field, Input, SearchInput, Select } from '../../ui/inputs';
import { count, searchFor } from '../../ui/text';
import { edit, useView } from './store';

interface Closable {
  onClose: () => void;
}

interface FrameProps extends Closable {
  title: string;
  ready?: boolean;
  size?: 'small' | 'medium';
  onAdd: () => void;
  children: ReactNode;
}

function DraftDialog({ ready = true, size = 'small', onAdd, ...dialog }: FrameProps): ReactNode {
  const footer = (
    <>
      <Button onClick={dialog.onClose}>Cancel</Button>
      <Button type="submit" variant="primary" disabled={!ready}>
        Add to the draft
      </Button>
    </>
  );
  function submit(): void {
    dialog.onClose();
    onAdd();
  }
  return <Dialog {...dialog} size={size} footer={footer} onSubmit={submit} />;
}

function NewRegion({ onClose }: Closable): ReactNode {
  const view = useView();
  const [text, setText] = useState('');
  const [seesSystem, setSeesSystem] = useState(true);
  const name = text.trim();
  const taken = view.regions.some((region) => region === name || view.titleOf(region) === name);
  const problem = taken ? `There is a region ${name} already.` : regionNameProblem(name);
  function add(): void {
    edit((draft, digraph) => withRegion(draft, digraph, name, !seesSystem));
    showItem(name);
  }
  return (
    <DraftDialog title="New region" ready={!problem} onAdd={add} onClose={onClose}>
      <Field label="Name" error={text === '' ? undefined : problem}>
        {(control) => (
          <Input data-autofocus value={text} onChange={({ target }) => setText(target.value)} {...control} />
        )}
      </Field>
      <div>
        <Checkbox checked={seesSystem} onChange={setSeesSystem}>
          Let it see the system bundle
        </Checkbox>
        <p className="muted">Most bundles need its packages, execution environments or built-in services.</p>
      </div>
    </DraftDialog>
  );
}

function MoveHere({ region, onClose }: Closable & { region: string }): ReactNode {
  const view = useView();
  const [search, setSearch] = useState('');
  const [chosen, setChosen] = useState<readonly number[]>([]);
  const matches = searchFor(search);
  const rows = [undefined, ...view.regions.filter((name) => name !== region)]
    .flatMap((name) => view.bundlesIn(name).map((row) => ({ ...row, home: name ? view.titleOf(name) : 'no region' })))
    .filter(({ id, label, home }) => id !== SYSTEM_BUNDLE && matches(`${label} ${home}`));
  const add = (): void => edit((draft, digraph) => withMoves(draft, digraph, chosen, region));
  return (
    <DraftDialog
      title={`Move bundles to ${view.titleOf(region)}`}
      size="medium"
      ready={chosen.length > 0}
      onAdd={add}
      onClose={onClose}
    >
      <div className="row">
        <SearchInput data-autofocus label="Find bundles" value={search} onChange={setSearch} />
        <span className="spacer" />
        <span className="muted numeric">{chosen.length} chosen</span>
      </div>
      {rows.length === 0 && <p className="muted">No bundle of another region matches.</p>}
      <List items={rows}>
        {({ id, label, version, home }) => (
          <div className="row">
            <Checkbox
              checked={chosen.includes(id)}
              onChange={(on) => setChosen(on ? [...chosen, id] : chosen.filter((each) => each !== id))}
            >
              <span className="wrap">{label}</span> <span className="muted">{version}</span>
            </Checkbox>
            <span className="spacer" />
            <span className="muted truncate">{home}</span>
          </div>
        )}
      </List>
    </DraftDialog>
  );
}

function remove(region: string, bundleIds: readonly number[] = [], heir = region): void {
  edit((draft, digraph) => withoutRegion(withMoves(draft, digraph, bundleIds, heir), region));
  showItem(undefined);
}

function RemoveRegion({ region, onClose }: Closable & { region: string }): ReactNode {
  const view = useView();
  const options = view.regions
    .filter((name) => name !== region)
    .map((value) => ({ value, label: view.titleOf(value) }));
  const [heir, setHeir] = useState(options[0]?.value ?? '');
  const ids = view.bundlesIn(region).map(({ id }) => id);
  const label = `Move its ${count(ids.length, 'bundle')} to`;
  return (
    <DraftDialog title={`Remove ${view.titleOf(region)}`} onAdd={() => remove(region, ids, heir)} onClose={onClose}>
      <Field label={label} hint="Its edges go with it. Nothing is uninstalled.">
        {(control) => (
          <Select data-autofocus label={label} value={heir} options={options} onChange={setHeir} {...control} />
        )}
      </Field>
    </DraftDialog>
  );
}

export const createRegion = (): void => showDialog((close) => <NewRegion onClose={close} />);

export const moveBundlesTo = (region: string): void =>
  showDialog((close) => <MoveHere region={region} onClose={close} />);

export function removeRegion(region: string, empty: boolean): void {
  if (empty) remove(region);
  else showDialog((close) => <RemoveRegion region={region} onClose={close} />);
}
