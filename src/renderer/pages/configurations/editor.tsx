import { type ReactNode, useId, useState } from 'react';
import { problemOfPid } from '../../../api/config/pids';
import type { ConfigurationRow, ConfigurationTarget } from '../../../contract/configurations';
import type { Failure } from '../../../contract/declare';
import { href } from '../../state/address';
import { labelOf } from '../../state/bundles';
import { client, failureOf } from '../../state/client';
import { navigate, showItem, useRoute } from '../../state/route';
import { Button } from '../../ui/button';
import { Dialog, showDialog } from '../../ui/dialog';
import { ErrorNotice, Notice } from '../../ui/feedback';
import { Field, Input, Segmented } from '../../ui/inputs';
import { draftOf, problemsOf, propertiesOf } from '../../ui/property-drafts';
import { PropertyEditor } from '../../ui/property-editor';
import { toast } from '../../ui/toast';
import styles from './configurations.module.css';
import { useConfiguration, useConfigurations } from './store';

const RULES = { ignoreCase: true, reserved: ['service.pid', 'service.factorypid', 'service.bundlelocation'] };
const KINDS = [
  { value: 'awaited', label: 'Single' },
  { value: 'factory', label: 'Of a factory' },
] as const;

interface Naming {
  kind: 'awaited' | 'factory';
  pid: string;
  name: string;
}

function NamingFields({
  value,
  error,
  onChange,
}: {
  value: Naming;
  error?: string;
  onChange: (next: Naming) => void;
}): ReactNode {
  const listId = useId();
  const known = useConfigurations(({ rows }) => rows).filter(({ kind }) => kind === value.kind);
  const isFactory = value.kind === 'factory';
  const onName = isFactory && value.pid !== '';
  return (
    <>
      <div>
        <Segmented label="Kind" value={value.kind} options={KINDS} onChange={(kind) => onChange({ ...value, kind })} />
      </div>
      <div className={styles.naming}>
        <Field label={isFactory ? 'Factory PID' : 'PID'} error={onName ? undefined : error}>
          {(control) => (
            <Input
              {...control}
              data-autofocus={onName ? undefined : true}
              list={listId}
              value={value.pid}
              onChange={(event) => onChange({ ...value, pid: event.target.value })}
            />
          )}
        </Field>
        {isFactory && (
          <Field label="Name" error={onName ? error : undefined}>
            {(control) => (
              <Input
                {...control}
                data-autofocus
                value={value.name}
                onChange={(event) => onChange({ ...value, name: event.target.value })}
              />
            )}
          </Field>
        )}
      </div>
      <datalist id={listId}>
        {known.map(({ pid }) => (
          <option key={pid} value={pid} />
        ))}
      </datalist>
    </>
  );
}

function namingProblem({ kind, name }: Naming, pid: string, present: ConfigurationRow | undefined): string | undefined {
  if (kind === 'factory' && name.trim() === '') return 'Give the factory PID, and a name for this configuration.';
  if (present?.kind === 'configuration') return 'This configuration exists already. Edit it from the list.';
  if (present?.kind === 'factory') return 'This is the PID of a factory. Choose “Of a factory”.';
  return problemOfPid(pid);
}

const fixedLocation = (row?: ConfigurationRow): string => (row?.learned ? '' : (row?.location ?? ''));

/** The form's state, as it starts from a row. `revision` is missing while there is no configuration. */
const formOf = (row?: ConfigurationRow) => ({
  revision: row?.revision,
  savedLocation: fixedLocation(row),
  location: fixedLocation(row),
  drafts: row?.properties.length ? row.properties.map((each) => draftOf(each)) : [draftOf()],
});

function Editor({ row, onClose }: { row?: ConfigurationRow; onClose: () => void }): ReactNode {
  const [naming, setNaming] = useState<Naming>({
    kind: row?.kind === 'factory' ? 'factory' : 'awaited',
    pid: row?.pid ?? '',
    name: '',
  });
  const [form, setForm] = useState(() => formOf(row));
  const [attempt, setAttempt] = useState<{ busy?: boolean; failure?: Failure; refusal?: ConfigurationTarget }>();
  const typed = naming.kind === 'factory' ? `${naming.pid.trim()}~${naming.name.trim()}` : naming.pid.trim();
  const present = useConfiguration(typed);
  const isNew = form.revision === undefined;
  const pidProblem = isNew && !attempt?.busy ? namingProblem(naming, typed, present) : undefined;
  const problems = problemsOf(form.drafts, RULES);
  const stale = !isNew && !attempt?.busy && present?.revision !== form.revision;

  async function save(revision: string | undefined): Promise<void> {
    if (pidProblem || problems.size > 0) return setAttempt({});
    setAttempt({ busy: true });
    try {
      const location = form.location === form.savedLocation ? undefined : form.location.trim() || null;
      const input = { pid: typed, properties: propertiesOf(form.drafts), location, revision: revision ?? null };
      const [saved] = await client.call('configurations.save', input);
      const refusal = saved?.targets.find(({ state }) => state === 'failed');
      setForm((now) => ({ ...now, revision: saved?.revision, savedLocation: form.location }));
      setAttempt({ refusal });
      if (refusal) return;
      onClose();
      toast({ title: saved?.effect === 'unchanged' ? `${typed} is unchanged` : `Saved ${typed}`, tone: 'success' });
      if (useRoute.getState().page === 'configurations') showItem(typed);
      else navigate(href('configurations', typed));
    } catch (thrown) {
      setAttempt({ failure: failureOf(thrown) });
    }
  }

  function reload(): void {
    setForm(formOf(present));
    setAttempt(undefined);
  }

  const { refusal, failure } = attempt ?? {};
  const shown = new Map(attempt ? problems : []);
  const refused = form.drafts.find(({ key }) => key.toLowerCase() === refusal?.property?.toLowerCase());
  if (refused && refusal?.problem && !shown.has(refused.id)) shown.set(refused.id, refusal.problem);
  const footer = (
    <>
      <Button onClick={onClose}>{refusal ? 'Close' : 'Cancel'}</Button>
      {stale && present?.revision && <Button onClick={reload}>Load theirs</Button>}
      {stale && (
        <Button variant="danger" onClick={() => void save(present?.revision)}>
          Save mine anyway
        </Button>
      )}
      <Button type="submit" variant="primary" disabled={stale} busy={attempt?.busy}>
        {isNew ? 'Create' : 'Save'}
      </Button>
    </>
  );
  return (
    <Dialog
      size="large"
      title={isNew ? 'New configuration' : `Edit ${typed}`}
      footer={footer}
      onClose={onClose}
      onSubmit={() => void save(form.revision)}
    >
      <div className={styles.stack}>
        {stale && (
          <Notice tone="danger" title={`It was ${present?.revision ? 'changed' : 'deleted'} while you were editing`}>
            Saving your version would undo that.
          </Notice>
        )}
        {failure && !stale && <ErrorNotice title="Not saved" failure={failure} />}
        {refusal && (
          <Notice tone="danger" title={`Saved, but ${labelOf(refusal.bundleId)} refused it`}>
            {refused ? 'Correct the marked property, and save again.' : refusal.problem}
          </Notice>
        )}
        {isNew && <NamingFields value={naming} error={attempt && pidProblem} onChange={setNaming} />}
        <PropertyEditor drafts={form.drafts} problems={shown} onChange={(drafts) => setForm({ ...form, drafts })} />
        <Field
          label="Location"
          hint="Empty: the first bundle that asks for it. A bundle’s location: that bundle alone. ? or ?name: every bundle with permission."
        >
          {(control) => (
            <Input
              {...control}
              placeholder={present?.learned ? `Learned: ${present.location}` : undefined}
              value={form.location}
              onChange={(event) => setForm({ ...form, location: event.target.value })}
            />
          )}
        </Field>
      </div>
    </Dialog>
  );
}

/** Edits a configuration. For any other row, or none, it makes a new one. */
export function openEditor(row?: ConfigurationRow): void {
  showDialog((close) => <Editor row={row} onClose={close} />);
}
