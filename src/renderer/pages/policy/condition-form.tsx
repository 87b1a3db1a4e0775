import { type ReactNode, useId } from 'react';
import { BundleLocationCondition, BundleSignerCondition } from '../../../api';
import { Checkbox, FieldNote, Input, Select, TextArea } from '../../ui/inputs';
import styles from './policy.module.css';
import type { ConditionFields } from './rows';
import { checkCondition, takesPattern } from './validation';

const KINDS = [
  {
    value: BundleLocationCondition,
    label: 'Location',
    example: 'file:/opt/guests/*',
    hint: 'Where the bundle was installed from, with * for any text.',
  },
  {
    value: BundleSignerCondition,
    label: 'Signer',
    example: '*, o=ACME, c=US; -',
    hint: 'Names from the signer’s to the root’s, with ; between and - for the rest. Only trusted signers count.',
  },
  { value: '', label: 'Another type…', example: '', hint: 'A type that a bundle contributes.' },
];

export const blankCondition = (type: string = BundleLocationCondition): ConditionFields => ({ type, args: [] });

interface Props {
  value: ConditionFields;
  onChange: (value: ConditionFields) => void;
}

export function ConditionForm({ value, onChange }: Props): ReactNode {
  const noteId = useId();
  const { type, args } = value;
  const builtIn = takesPattern(type);
  const kind = KINDS.find((each) => each.value === (builtIn ? type : ''));
  const [pattern = '', sign] = args;
  const error = (builtIn ? pattern : type) ? checkCondition(value) : undefined;
  const setPattern = (text: string, negated: boolean): void => onChange({ type, args: negated ? [text, '!'] : [text] });
  return (
    <div className={styles.fields}>
      <Select label="Kind" value={kind?.value ?? ''} options={KINDS} onChange={(to) => onChange(blankCondition(to))} />
      <div className={styles.arguments}>
        <div className="row">
          <Input
            aria-label={builtIn ? 'Pattern' : 'Class name'}
            aria-invalid={Boolean(error)}
            aria-describedby={noteId}
            className="mono spacer"
            placeholder={kind?.example || 'com.acme.OfficeHoursCondition'}
            value={builtIn ? pattern : type}
            onChange={({ target }) =>
              builtIn ? setPattern(target.value, sign === '!') : onChange({ type: target.value, args })
            }
          />
          {builtIn && (
            <Checkbox checked={sign === '!'} onChange={(negated) => setPattern(pattern, negated)}>
              Must not match
            </Checkbox>
          )}
        </div>
        {!builtIn && (
          <TextArea
            aria-label="Arguments"
            className="mono"
            placeholder="Arguments, one a line"
            rows={2}
            value={args.join('\n')}
            onChange={({ target }) => onChange({ type, args: target.value ? target.value.split('\n') : [] })}
          />
        )}
        <FieldNote id={noteId} error={error} hint={kind?.hint} />
      </div>
    </div>
  );
}
