import { type ReactNode, useState } from 'react';
import { ConditionalPermissionInfo, ConditionInfo } from '../../../api';
import type { PermissionFields, PolicyRow, RowFields } from '../../../contract/policy';
import { infoOf } from '../../../contract/permission-info';
import { href } from '../../state/address';
import { navigate } from '../../state/route';
import { useQuery } from '../../state/use-query';
import { Button } from '../../ui/button';
import { Dialog, showDialog } from '../../ui/dialog';
import { ErrorNotice } from '../../ui/feedback';
import { Field, Input, Segmented } from '../../ui/inputs';
import { Warnings } from '../../ui/warnings';
import { blankCondition, ConditionForm } from './condition-form';
import { entriesOf, type Entry, firstFault, FormList } from './form-list';
import { blankPermission, PermissionForm } from './permission-form';
import styles from './policy.module.css';
import { Reach } from './reach';
import type { KeyedRow } from './rows';
import { currentRows, editRows, isReadable, usePolicy } from './store';
import { checkCondition, checkPermission } from './validation';

const DECISIONS = [
  { value: 'allow', label: 'Allow' },
  { value: 'deny', label: 'Deny' },
] as const;

function encode({ conditions, permissions, ...rest }: RowFields): string {
  const infos = conditions.map(({ type, args }) => new ConditionInfo(type, args));
  return String(new ConditionalPermissionInfo({ ...rest, conditions: infos, permissions: permissions.map(infoOf) }));
}

/** A new row goes first, where it is sure to have its say. */
function putRow(row: PolicyRow, replaced?: KeyedRow): void {
  const others = new Set(currentRows().flatMap(({ key }) => (key === replaced?.key ? [] : key)));
  let key = row.name ?? (replaced && !replaced.name ? replaced.key : 'new row');
  while (others.has(key)) key += '+';
  editRows((rows) => {
    const at = rows.findIndex((each) => each.key === replaced?.key);
    return at < 0 ? [{ ...row, key }, ...rows] : rows.with(at, { ...row, key });
  });
  navigate(href('policy', key));
}

function RowDialog({ row, onClose }: { row?: KeyedRow; onClose: () => void }): ReactNode {
  const [name, setName] = useState(row?.name ?? '');
  const [decision, setDecision] = useState(row?.decision ?? 'allow');
  const [conditions, setConditions] = useState(() => entriesOf(row?.conditions ?? []));
  const [permissions, setPermissions] = useState<Entry<PermissionFields>[]>(() =>
    row ? entriesOf(row.permissions) : [{ id: 0, value: blankPermission() }],
  );
  const taken = currentRows().some((other) => other.key !== row?.key && other.name === name);
  const fault =
    (taken ? 'Choose another name.' : undefined) ??
    firstFault('Condition', conditions, checkCondition) ??
    firstFault('Permission', permissions, checkPermission) ??
    (permissions.length === 0 ? 'Add a permission.' : undefined);
  const fields = {
    decision,
    name: name || undefined,
    conditions: conditions.map(({ value }) => value),
    permissions: permissions.map(({ value }) => value),
  };
  const parsed = useQuery('policy.parse', fault ? undefined : { source: encode(fields) });
  const result = parsed.data?.rows?.[0];
  const failure = parsed.failure ?? parsed.data?.error;

  function save(): void {
    if (!result) return;
    putRow(result, row);
    onClose();
  }
  const footer = (
    <>
      <span className="spacer muted">{fault}</span>
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" variant="primary" disabled={!result}>
        {row ? 'Save to the draft' : 'Add to the draft'}
      </Button>
    </>
  );
  return (
    <Dialog size="large" title={row ? 'Edit the row' : 'New row'} footer={footer} onClose={onClose} onSubmit={save}>
      {failure && <ErrorNotice failure={failure} />}
      <div className={styles.heading}>
        <Field
          label="Row name"
          hint="Denials name the row that decided."
          error={taken ? 'Another row has this name.' : undefined}
        >
          {(control) => (
            <Input {...control} data-autofocus value={name} onChange={({ target }) => setName(target.value)} />
          )}
        </Field>
        <Segmented label="Decision" value={decision} options={DECISIONS} onChange={setDecision} />
      </div>
      <FormList
        noun="condition"
        entries={conditions}
        onChange={setConditions}
        blank={blankCondition}
        none="With none, the row applies to every bundle."
      >
        {(value, onChange) => <ConditionForm value={value} onChange={onChange} />}
      </FormList>
      {!firstFault('Condition', conditions, checkCondition) && <Reach conditions={fields.conditions} />}
      <FormList
        noun="permission"
        entries={permissions}
        onChange={setPermissions}
        blank={blankPermission}
        none="A row needs at least one."
      >
        {(value, onChange) => <PermissionForm value={value} onChange={onChange} denied={decision === 'deny'} />}
      </FormList>
      <Warnings warnings={(!fault && parsed.latest?.rows?.[0]?.warnings) || []} />
    </Dialog>
  );
}

export function openRowDialog(row?: KeyedRow): void {
  const { draft } = usePolicy.getState();
  // An edit of the rows would write over text that has not been read.
  if (draft && !isReadable(draft)) navigate(href('policy', undefined, { view: 'text' }));
  else showDialog((close) => <RowDialog row={row} onClose={close} />);
}
