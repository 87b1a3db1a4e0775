import { type ReactNode, useEffect, useState } from 'react';
import type { Output } from '../../../contract';
import { useBundles } from '../../state/bundles';
import { client } from '../../state/client';
import { type Query, useQuery } from '../../state/use-query';
import { Button } from '../../ui/button';
import { Dialog, showDialog } from '../../ui/dialog';
import { Notice } from '../../ui/feedback';
import { Field, Input } from '../../ui/inputs';
import { count } from '../../ui/text';
import { attempt } from '../../ui/toast';
import { setStartLevel } from './actions';
import { whileWorking } from './working';

type Levels = Output<'startLevel.get'>;

const MAX_LEVEL = 2 ** 31 - 1;

export function checkLevel(text: string): string | undefined {
  const valid = /^\s*\d+\s*$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_LEVEL;
  return valid ? undefined : `Give a whole number from 1 to ${MAX_LEVEL}.`;
}

export function useFrameworkLevels(): Query<Levels> {
  const [changed, setChanged] = useState<Levels>();
  useEffect(() => client.on('startLevel.changed', setChanged), []);
  return useQuery('startLevel.get', {}, changed);
}

function LevelField({
  label,
  hint,
  value,
  onChange,
}: {
  label: string;
  hint: string;
  value: string;
  onChange: (text: string) => void;
}): ReactNode {
  return (
    <Field label={label} hint={hint} error={checkLevel(value)}>
      {(control) => (
        <Input
          data-autofocus
          inputMode="numeric"
          value={value}
          onChange={(event) => onChange(event.target.value)}
          {...control}
        />
      )}
    </Field>
  );
}

function LevelDialog({
  title,
  texts,
  onApply,
  onClose,
  children,
}: {
  title: string;
  texts: string[];
  onApply: () => unknown;
  onClose: () => void;
  children: ReactNode;
}): ReactNode {
  const footer = (
    <>
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" variant="primary" disabled={texts.some(checkLevel)}>
        Apply
      </Button>
    </>
  );
  function submit(): void {
    onClose();
    void onApply();
  }
  return (
    <Dialog size="small" title={title} footer={footer} onClose={onClose} onSubmit={submit}>
      {children}
    </Dialog>
  );
}

function LevelEffect({ from, to }: { from: number; to: number }): ReactNode {
  const rows = useBundles((bundles) => bundles.rows);
  const stopped = rows.filter(({ state, startLevel }) => state === 'ACTIVE' && startLevel > to).length;
  const started = rows.filter(({ autostart, startLevel }) => autostart && startLevel > from && startLevel <= to).length;
  if (stopped > 0) return <Notice tone="warning">{count(stopped, 'running bundle')} will stop.</Notice>;
  return started > 0 && <Notice tone="accent">{count(started, 'bundle')} will start.</Notice>;
}

function FrameworkLevels({ levels, onClose }: { levels: Levels; onClose: () => void }): ReactNode {
  const [active, setActive] = useState(String(levels.active));
  const [initial, setInitial] = useState(String(levels.initial));
  const apply = (): Promise<unknown> =>
    attempt(
      'Could not set the start level',
      whileWorking(client.call('startLevel.set', { active: Number(active), initial: Number(initial) })),
    );
  return (
    <LevelDialog title="Start levels" texts={[active, initial]} onApply={apply} onClose={onClose}>
      <LevelField
        label="Framework’s level"
        hint="Bundles above this level do not run."
        value={active}
        onChange={setActive}
      />
      <LevelField
        label="Level of new bundles"
        hint="Given to each bundle as it is installed."
        value={initial}
        onChange={setInitial}
      />
      {!checkLevel(active) && <LevelEffect from={levels.active} to={Number(active)} />}
    </LevelDialog>
  );
}

export async function editFrameworkLevels(): Promise<void> {
  const levels = await attempt('Could not read the start level', client.call('startLevel.get', {}));
  if (levels) showDialog((close) => <FrameworkLevels levels={levels} onClose={close} />);
}

function BundleLevel({ ids, onClose }: { ids: number[]; onClose: () => void }): ReactNode {
  const [level, setLevel] = useState(() => String(useBundles.getState().byId.get(ids[0] ?? -1)?.startLevel ?? 1));
  return (
    <LevelDialog
      title={`Start level of ${count(ids.length, 'bundle')}`}
      texts={[level]}
      onApply={() => setStartLevel(ids, Number(level))}
      onClose={onClose}
    >
      <LevelField
        label="Start level"
        hint="Lower levels start first and stop last."
        value={level}
        onChange={setLevel}
      />
    </LevelDialog>
  );
}

export function editBundleLevels(ids: number[]): void {
  showDialog((close) => <BundleLevel ids={ids} onClose={close} />);
}
