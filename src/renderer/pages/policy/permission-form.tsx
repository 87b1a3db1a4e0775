import { type ReactNode, useId, useState } from 'react';
import { describePermission, PERMISSION_TYPES, type PermissionType } from '../../../api';
import type { PermissionFields } from '../../../contract/policy';
import { infoOf } from '../../../contract/permission-info';
import { Checkbox, FieldNote, Input, Select } from '../../ui/inputs';
import { Risk } from '../../ui/permissions';
import styles from './policy.module.css';
import { checkPermission } from './validation';

const OPTIONS = [
  ...PERMISSION_TYPES.map(({ type, shortName }) => ({ value: type, label: shortName })),
  { value: '', label: 'Another type…' },
];

const typeNamed = (type: string): PermissionType | undefined => PERMISSION_TYPES.find((each) => each.type === type);

/** With the type's action chosen, if it has but one. */
export function blankPermission(type = 'java.io.FilePermission'): PermissionFields {
  const actions = typeNamed(type)?.actions;
  return { type, actions: actions?.length === 1 ? actions[0] : undefined };
}

const wordsOf = (actions = ''): string[] => actions.split(',').flatMap((word) => word.trim() || []);

interface Props {
  value: PermissionFields;
  onChange: (value: PermissionFields) => void;
}

function Actions({ known, value, onChange }: Props & { known: PermissionType }): ReactNode {
  const canonical = (word: string): string =>
    known.actions.find((action) => action.toLowerCase() === word.toLowerCase()) ?? word;
  const chosen = wordsOf(value.actions).map(canonical);
  // Such as `*`, `export` or `startjob:60`. They stay on offer once unticked.
  const [written] = useState(chosen);
  const offered = [...new Set([...known.actions, ...written])];
  function toggle(action: string, on: boolean): void {
    const actions = offered.filter((each) => (each === action ? on : chosen.includes(each)));
    onChange({ ...value, actions: actions.join(',') || undefined });
  }
  return (
    <div role="group" aria-label="Actions" className={styles.actions}>
      {offered.map((action) => (
        <Checkbox key={action} checked={chosen.includes(action)} onChange={(on) => toggle(action, on)}>
          {action}
        </Checkbox>
      ))}
    </div>
  );
}

/** One permission's fields, and what they come to in words. */
export function PermissionForm({ value, onChange, denied }: Props & { denied?: boolean }): ReactNode {
  const noteId = useId();
  const [other, setOther] = useState(!typeNamed(value.type));
  const known = other ? undefined : typeNamed(value.type);
  const problem = checkPermission(value);
  const begun = other ? value.type !== '' : value.name !== undefined;
  const description = problem ? undefined : describePermission(infoOf(value));
  const field = (key: keyof PermissionFields, label: string, placeholder?: string): ReactNode => (
    <Input
      aria-label={label}
      aria-describedby={noteId}
      className="mono spacer"
      placeholder={placeholder}
      value={value[key] ?? ''}
      onChange={({ target }) => onChange({ ...value, [key]: target.value || (key === 'type' ? '' : undefined) })}
    />
  );
  function choose(type: string): void {
    setOther(type === '');
    onChange(blankPermission(type));
  }
  return (
    <div className={styles.fields}>
      <Select label="Type" value={known?.type ?? ''} options={OPTIONS} onChange={choose} />
      <div className={styles.arguments}>
        {!known && field('type', 'Class name', 'com.acme.DoorPermission')}
        {known?.example !== '' && field('name', 'Name', known?.example ?? 'Name')}
        {!known && field('actions', 'Actions', 'Actions')}
        {known && known.actions.length > 0 && <Actions key={known.type} {...{ known, value, onChange }} />}
        {description ? (
          <p id={noteId} aria-live="polite" className={styles.meaning}>
            {description.text} {!denied && <Risk risk={description.risk} />}
          </p>
        ) : (
          <FieldNote id={noteId} error={begun ? problem : undefined} hint={known?.nameHint} />
        )}
      </div>
    </div>
  );
}
