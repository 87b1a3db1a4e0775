import { type ReactNode, useState } from 'react';
import type { Call } from '../../../contract/client';
import type { FleetRow } from '../../../contract/fleet';
import { hostClient } from '../../state/client';
import { refreshFleet, useFleet } from '../../state/fleet';
import { showDialog } from '../../ui/dialog';
import { Notice } from '../../ui/feedback';
import { FormDialog, TextField } from '../../ui/form-dialog';
import { Field } from '../../ui/inputs';
import { toast } from '../../ui/toast';
import styles from './runtimes.module.css';

interface Props {
  row?: FleetRow;
  onClose: () => void;
}

/** The rows show the change by the time the call settles. */
export const manage: Call = (name, input) => hostClient.call(name, input).finally(refreshFleet);

function useName(initial = '', own?: FleetRow): { name: string | undefined; field: ReactNode } {
  const [text, setText] = useState(initial);
  const [others] = useState(() => useFleet.getState().rows?.filter(({ id }) => id !== own?.id) ?? []);
  const taken = others.some(({ name }) => name.toLowerCase() === text.trim().toLowerCase());
  const error = taken ? 'Another runtime has this name.' : undefined;
  return {
    name: taken ? undefined : text.trim() || undefined,
    field: <TextField label="Name" data-autofocus maxLength={60} error={error} value={text} onChange={setText} />,
  };
}

function Create({ onClose }: Props): ReactNode {
  const { name, field } = useName();
  const [path, setPath] = useState('');
  const save = name ? () => manage('fleet.create', { name, path: path.trim() || undefined }) : undefined;
  return (
    <FormDialog
      title="New runtime"
      description="It runs on this host, with its own bundles, settings and users."
      action="Create"
      size="small"
      onSubmit={save}
      onClose={onClose}
    >
      {field}
      <TextField
        label="Storage folder"
        placeholder="Made by the host"
        hint="A folder of your own may hold a runtime already, and is never deleted."
        value={path}
        onChange={setPath}
      />
    </FormDialog>
  );
}

function Attach({ row, onClose }: Props): ReactNode {
  const { name, field } = useName(row?.name, row);
  const [url, setUrl] = useState('');
  const save =
    name && url.trim() ? () => manage('fleet.attach', { name: row?.id ?? name, url: url.trim() }) : undefined;
  return (
    <FormDialog
      title={row ? `New URL of ${row.name}` : 'Attach to a server'}
      description="The host keeps the connection and its token."
      action="Attach"
      size="small"
      onSubmit={save}
      onClose={onClose}
    >
      {!row && field}
      <TextField
        label="URL"
        data-autofocus
        autoComplete="off"
        placeholder="http://127.0.0.1:8080/?token=…"
        hint="As mortise serve printed it. Reach another machine through an SSH tunnel."
        value={url}
        onChange={setUrl}
      />
    </FormDialog>
  );
}

function Rename({ row, onClose }: Required<Props>): ReactNode {
  const { name, field } = useName(row.name, row);
  const save = name ? () => manage('fleet.rename', { name: row.id, to: name }) : undefined;
  return (
    <FormDialog title={`Rename ${row.name}`} action="Rename" size="small" onSubmit={save} onClose={onClose}>
      {field}
    </FormDialog>
  );
}

function Restore({ row, onClose }: Props): ReactNode {
  const { name = row?.id, field } = useName();
  const [file, setFile] = useState<File>();
  async function restore(chosen: File, target: string): Promise<void> {
    const backup = { bytes: new Uint8Array(await chosen.arrayBuffer()) };
    const restored = await manage('fleet.restore', { name: target, backup, over: row !== undefined });
    toast({ title: `${restored.name} is restored, and ready to start` });
  }
  return (
    <FormDialog
      title={row ? `Restore over ${row.name}` : 'Restore into a new runtime'}
      description="The backup is checked before anything changes."
      action="Restore"
      size="small"
      onSubmit={file && name ? () => restore(file, name) : undefined}
      onClose={onClose}
    >
      {!row && field}
      <Field label="Backup">
        {(control) => (
          <input
            {...control}
            type="file"
            className={styles.file}
            onChange={({ target }) => setFile(target.files?.[0])}
          />
        )}
      </Field>
      {row && (
        <Notice tone="warning" title="Its bundles, data, settings and users are replaced">
          The present state is kept in the folder before-restore of its storage, until the next restore.
        </Notice>
      )}
    </FormDialog>
  );
}

export const askToCreate = (): void => showDialog((close) => <Create onClose={close} />);
export const askToAttach = (row?: FleetRow): void => showDialog((close) => <Attach row={row} onClose={close} />);
export const askToRename = (row: FleetRow): void => showDialog((close) => <Rename row={row} onClose={close} />);
export const askToRestore = (row?: FleetRow): void => showDialog((close) => <Restore row={row} onClose={close} />);
