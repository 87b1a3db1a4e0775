import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { parseDuration } from '../../../../contract/monitoring/terms';
import { client } from '../../../state/client';
import { setParams } from '../../../state/route';
import { IconButton } from '../../../ui/button';
import { showDialog } from '../../../ui/dialog';
import { FieldRow, FormDialog, TextField, useForm } from '../../../ui/form-dialog';
import { FieldNote, Segmented } from '../../../ui/inputs';
import { variableAt } from '../data/mirrors';
import forms from '../forms.module.css';
import { VariablePicker } from '../variables/variable-picker';

const MODES = [
  { value: 'schedule', label: 'On a schedule' },
  { value: 'change', label: 'On changes' },
];

function JobDialog({ initial, onClose }: { initial: string[]; onClose: () => void }): ReactNode {
  const [form, bind] = useForm({
    paths: initial,
    mode: 'schedule',
    every: '5 s',
    samples: '',
    changes: '1',
    initiator: 'console',
  });
  const { paths, initiator } = form;
  const setPaths = bind('paths').onChange;
  const scheduled = form.mode === 'schedule';
  const schedule = scheduled ? parseDuration(form.every) : undefined;
  const count = (scheduled ? form.samples : form.changes).trim();
  const quiet = scheduled ? undefined : paths.find((path) => !variableAt(path)?.notifies);
  const problems = {
    paths: paths.length === 0 ? 'Add a variable.' : quiet && `${quiet} does not notify of changes.`,
    every: scheduled && !schedule && 'Write it like 5 s or 2 min.',
    count: !(scheduled ? /^\d{0,9}$/ : /^[1-9]\d{0,8}$/).test(count) && 'Give a whole number, 1 or more.',
    initiator: initiator === '' && 'Name who starts it.',
  };
  async function start(): Promise<void> {
    const { id } = await client.call('monitor.startJob', { initiator, paths, schedule, count: Number(count) });
    setParams({ view: 'jobs', job: id }, 'push');
  }
  return (
    <FormDialog
      title="Start a job"
      description="A job posts its samples as events, addressed to its initiator."
      action="Start"
      problems={problems}
      onSubmit={start}
      onClose={onClose}
    >
      {(shown) => (
        <>
          <div className="row">
            <Segmented label="When it reports" options={MODES} {...bind('mode')} />
          </div>
          <fieldset className={forms.list}>
            <legend>Variables</legend>
            {paths.map((path) => (
              <div key={path} className="row">
                <code className="truncate spacer">{path}</code>
                <IconButton
                  label={`Remove ${path}`}
                  icon={X}
                  onClick={() => setPaths(paths.filter((each) => each !== path))}
                />
              </div>
            ))}
            <VariablePicker
              icon={Plus}
              accepts={({ path, notifies }) => (scheduled || notifies) && !paths.includes(path)}
              onPick={({ path }) => setPaths([...paths, path])}
            >
              Add a variable
            </VariablePicker>
            <FieldNote id="paths-problem" error={shown.paths || undefined} />
          </fieldset>
          <FieldRow>
            {scheduled && <TextField label="Every" error={shown.every} {...bind('every')} />}
            {scheduled ? (
              <TextField label="Samples" placeholder="No end" error={shown.count} {...bind('samples')} />
            ) : (
              <TextField label="Changes for each report" error={shown.count} {...bind('changes')} />
            )}
            <TextField label="Initiator" maxLength={200} error={shown.initiator} {...bind('initiator')} />
          </FieldRow>
        </>
      )}
    </FormDialog>
  );
}

export const startJob = (paths: string[] = []): void =>
  showDialog((close) => <JobDialog initial={paths} onClose={close} />);
