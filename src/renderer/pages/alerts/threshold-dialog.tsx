import type { ReactNode } from 'react';
import type { Threshold } from '../../../contract/monitoring/alerts';
import { conditionText, durationText, hasRate, isNumeric, parseDuration } from '../../../contract/monitoring/terms';
import { client } from '../../state/client';
import { showDialog } from '../../ui/dialog';
import { FieldRow, FormDialog, numberIn, TextField, useForm } from '../../ui/form-dialog';
import { Checkbox, Field, Select } from '../../ui/inputs';
import { unitOf } from '../monitoring/data/format';
import { useVariable } from '../monitoring/data/mirrors';
import { VariablePicker } from '../monitoring/variables/variable-picker';

const CONDITIONS: { value: Threshold['condition']; label: string }[] = [
  { value: 'above', label: 'Is above' },
  { value: 'below', label: 'Is below' },
  { value: 'equals', label: 'Equals' },
  { value: 'absent', label: 'Has no data' },
];
const SEVERITIES: { value: NonNullable<Threshold['severity']>; label: string }[] = [
  { value: 'warning', label: 'Warning' },
  { value: 'critical', label: 'Critical' },
];
const LONGEST_SECONDS = 7 * 86_400;

function ThresholdDialog({ given, onClose }: { given: Partial<Threshold>; onClose: () => void }): ReactNode {
  const [form, bind] = useForm({
    name: given.name ?? '',
    variable: given.variable ?? '',
    rate: given.rate ?? false,
    condition: given.condition ?? 'above',
    value: String(given.value ?? ''),
    held: given.forSeconds ? durationText(given.forSeconds) : '',
    hysteresis: String(given.hysteresis ?? ''),
    severity: given.severity ?? 'warning',
  });
  const variable = useVariable(form.variable);
  const conditions = isNumeric(variable) ? CONDITIONS : CONDITIONS.slice(2);
  const condition = conditions.some(({ value }) => value === form.condition) ? form.condition : 'equals';
  const levelled = condition === 'above' || condition === 'below';
  const numeric = levelled || (condition === 'equals' && variable?.type !== undefined && isNumeric(variable));
  const rate = form.rate && (!variable || hasRate(variable));
  const value = numeric ? numberIn(form.value) : form.value;
  const forSeconds = parseDuration(form.held.trim() || '0');
  const hysteresis = levelled ? numberIn(form.hysteresis) : undefined;
  const draft: Threshold = {
    name: form.name.trim(),
    variable: form.variable,
    rate: rate || undefined,
    condition,
    value: condition === 'absent' ? undefined : value,
    forSeconds: forSeconds || undefined,
    hysteresis,
    severity: form.severity,
    paused: given.paused,
  };
  const problems = {
    variable: !form.variable && 'Choose a variable.',
    value: numeric && !Number.isFinite(value) && 'Give a number.',
    held: !(forSeconds !== undefined && forSeconds <= LONGEST_SECONDS) && 'Write it like 30 s or 5 min, up to 7 d.',
    hysteresis: !((hysteresis ?? 0) >= 0) && 'Give a number, 0 or more.',
  };
  const complete = !Object.values(problems).some(Boolean);
  const usualName = complete ? `${form.variable.split('/')[1]} ${conditionText(draft)}`.slice(0, 100) : undefined;
  const save = (): Promise<unknown> =>
    client.call('thresholds.save', {
      threshold: { ...draft, name: draft.name || (usualName ?? '') },
      replaces: given.name,
    });
  const unit = unitOf(variable?.unit, rate);

  return (
    <FormDialog
      title={given.name ? 'Edit the threshold' : 'New threshold'}
      description="The runtime judges it each second, also while no console is open."
      action="Save"
      problems={problems}
      onSubmit={save}
      onClose={onClose}
    >
      {(shown) => (
        <>
          <Field label="Variable" error={shown.variable || undefined}>
            {({ id }) => (
              <div className="row">
                <VariablePicker id={id} onPick={({ path }) => bind('variable').onChange(path)}>
                  {form.variable || 'Choose a variable'}
                </VariablePicker>
                {(rate || hasRate(variable)) && (
                  <Checkbox checked={rate} onChange={bind('rate').onChange}>
                    As a rate
                  </Checkbox>
                )}
              </div>
            )}
          </Field>
          <FieldRow>
            <Field label="Condition">
              {(control) => (
                <Select {...control} label="Condition" options={conditions} {...bind('condition')} value={condition} />
              )}
            </Field>
            {condition !== 'absent' && (
              <TextField
                first={Boolean(given.variable)}
                label="Value"
                hint={unit && `In ${unit}`}
                maxLength={256}
                error={shown.value}
                {...bind('value')}
              />
            )}
          </FieldRow>
          <FieldRow>
            <TextField
              label="For at least"
              placeholder="0 s"
              hint="Shorter episodes raise no alert."
              error={shown.held}
              {...bind('held')}
            />
            {levelled && (
              <TextField
                label="Hysteresis"
                placeholder="0"
                hint="How far it has to come back to resolve."
                error={shown.hysteresis}
                {...bind('hysteresis')}
              />
            )}
          </FieldRow>
          <FieldRow>
            <TextField label="Name" placeholder={usualName} maxLength={100} {...bind('name')} />
            <Field label="Severity">
              {(control) => <Select {...control} label="Severity" options={SEVERITIES} {...bind('severity')} />}
            </Field>
          </FieldRow>
        </>
      )}
    </FormDialog>
  );
}

/** Edits the threshold of that name, or with no name, begins a new one from what is given. */
export function editThreshold(given: Partial<Threshold> = {}): void {
  showDialog((close) => <ThresholdDialog given={given} onClose={close} />);
}
