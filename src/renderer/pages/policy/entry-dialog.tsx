import { type ReactNode, useId, useState } from 'react';
import type { PermissionFields } from '../../../contract/policy';
import { useBundles } from '../../state/bundles';
import { client } from '../../state/client';
import { Button } from '../../ui/button';
import { Dialog, showDialog } from '../../ui/dialog';
import { ErrorNotice } from '../../ui/feedback';
import { Field, Input, Segmented } from '../../ui/inputs';
import { useSubmit } from '../../ui/use-submit';
import { entriesOf, type Entry, firstFault, FormList } from './form-list';
import { blankPermission, PermissionForm } from './permission-form';
import { usePolicy } from './store';
import { checkPermission } from './validation';

interface AdminEntry {
  /** The defaults have none. */
  location?: string;
  permissions: PermissionFields[];
}

const KINDS = [
  { value: 'location', label: 'One location' },
  { value: 'defaults', label: 'The defaults' },
] as const;

function LocationField(props: { value: string; error?: string; onChange: (location: string) => void }): ReactNode {
  const listId = useId();
  const bundles = useBundles(({ rows }) => rows);
  return (
    <Field label="Location" hint="Exactly as the bundle has it. A star is no wildcard here." error={props.error}>
      {(control) => (
        <>
          <Input
            {...control}
            data-autofocus
            list={listId}
            className="mono"
            value={props.value}
            onChange={({ target }) => props.onChange(target.value)}
          />
          <datalist id={listId}>
            {bundles.map(
              ({ id, kind, location, label }) =>
                kind !== 'system' && <option key={id} value={location} label={label} />,
            )}
          </datalist>
        </>
      )}
    </Field>
  );
}

function EntryDialog({ entry, onClose }: { entry?: AdminEntry; onClose: () => void }): ReactNode {
  const policy = usePolicy((state) => state.policy);
  const [kind, setKind] = useState<'location' | 'defaults'>(
    entry && entry.location === undefined ? 'defaults' : 'location',
  );
  const [typed, setTyped] = useState(entry?.location ?? '');
  const [forms, setForms] = useState<Entry<PermissionFields>[]>(() =>
    entry ? entriesOf(entry.permissions) : [{ id: 0, value: blankPermission() }],
  );
  const location = kind === 'location' ? typed : undefined;
  const taken = !entry && policy?.locations.some((other) => other.location === location);
  const fault =
    (location === '' || taken ? 'Give a location that has no entry yet.' : undefined) ??
    firstFault('Permission', forms, checkPermission);
  const { submit, busy, failure } = useSubmit(async () => {
    const permissions = forms.map(({ value: { type, name, actions } }) => ({ type, name, actions }));
    await client.call('policy.setLocation', { location, permissions });
    onClose();
  });
  const footer = (
    <>
      <span className="spacer muted">{fault}</span>
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" variant="primary" busy={busy} disabled={fault !== undefined}>
        Save and apply
      </Button>
    </>
  );
  const meaning =
    location === undefined
      ? 'While the table has no rows, each bundle without an entry gets exactly these.'
      : `A bundle at ${entry ? location : 'the location'} gets exactly these, and the table no longer counts for it.`;
  return (
    <Dialog
      size="large"
      title={!entry ? 'New entry' : location === undefined ? 'Edit the default permissions' : 'Edit the entry'}
      description={meaning}
      footer={footer}
      onClose={onClose}
      onSubmit={fault ? undefined : submit}
    >
      {failure && <ErrorNotice title="Nothing was saved" failure={failure} />}
      {!entry && !policy?.defaults && (
        <div>
          <Segmented label="Applies to" value={kind} options={KINDS} onChange={setKind} />
        </div>
      )}
      {!entry && kind === 'location' && (
        <LocationField
          value={typed}
          error={taken ? 'It has an entry already. Edit that one.' : undefined}
          onChange={setTyped}
        />
      )}
      <FormList
        noun="permission"
        entries={forms}
        onChange={setForms}
        blank={blankPermission}
        none="With none, a bundle cannot even import a package."
      >
        {(value, onChange) => <PermissionForm value={value} onChange={onChange} />}
      </FormList>
    </Dialog>
  );
}

export const openEntryDialog = (entry?: AdminEntry): void =>
  showDialog((close) => <EntryDialog entry={entry} onClose={close} />);
