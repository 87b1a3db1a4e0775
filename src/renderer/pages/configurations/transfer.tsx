import { type ReactNode, useState } from 'react';
import { client } from '../../state/client';
import { useRefusal } from '../../state/roles';
import { Badge } from '../../ui/badge';
import { Button } from '../../ui/button';
import { List } from '../../ui/content';
import { confirm, Dialog, showDialog } from '../../ui/dialog';
import { download } from '../../ui/download';
import { Checkbox } from '../../ui/inputs';
import { readUpTo } from '../../ui/local-files';
import { count } from '../../ui/text';
import { attempt, toast } from '../../ui/toast';
import styles from './configurations.module.css';

export const FILE_TYPES = '.json,.cfg,.properties';
const MAX_FILE_BYTES = 5_000_000;
const EFFECTS = {
  created: ['success', 'new'],
  updated: ['warning', 'replaced'],
  unchanged: ['neutral', 'unchanged'],
} as const;

/** Shows what the files would change, and then imports them. */
export async function importFiles(chosen: readonly File[]): Promise<void> {
  const title = 'Nothing was imported';
  const read = async (file: File) => ({
    name: file.name,
    bytes: await readUpTo(file, MAX_FILE_BYTES),
  });
  const files = await attempt(title, Promise.all(chosen.map(read)));
  const planned = files && (await attempt(title, client.call('configurations.import', { files, dryRun: true })));
  if (!files || !planned) return;
  const changes = planned.filter(({ effect }) => effect !== 'unchanged').length;
  if (changes === 0)
    return toast({
      title: `Nothing to import: ${planned.length > 0 ? 'all is as it is here' : 'no configuration was found'}`,
    });
  const body = (
    <List items={planned} limit={12}>
      {({ pid, effect }) => (
        <div className="row">
          <span className="spacer truncate">{pid}</span>
          <Badge tone={EFFECTS[effect][0]}>{EFFECTS[effect][1]}</Badge>
        </div>
      )}
    </List>
  );
  if (!(await confirm({ title: `Import ${count(changes, 'configuration')}?`, body, action: 'Import' }))) return;
  const done = await attempt(title, client.call('configurations.import', { files }));
  const refused = done?.filter(({ targets }) => targets.some(({ state }) => state === 'failed')).length;
  if (done)
    toast({
      title: `Imported ${count(changes, 'configuration')}${refused ? `; ${refused} refused by a bundle` : ''}`,
      tone: refused ? 'warning' : 'success',
    });
}

function ExportDialog({ pids, onClose }: { pids: string[]; onClose: () => void }): ReactNode {
  const [secrets, setSecrets] = useState(false);
  const refusal = useRefusal('configurations.exportWithSecrets');
  const name = `${pids.length === 1 ? pids[0] : 'configurations'}.json`;
  async function save(): Promise<void> {
    const procedure = secrets ? 'configurations.exportWithSecrets' : 'configurations.export';
    const file = await attempt('Could not export', client.call(procedure, { pids }));
    if (!file) return;
    download(name, file.text, 'application/json');
    onClose();
  }
  const footer = (
    <>
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" variant="primary" data-autofocus>
        Export
      </Button>
    </>
  );
  return (
    <Dialog
      size="small"
      light
      title={`Export ${count(pids.length, 'configuration')}`}
      footer={footer}
      onClose={onClose}
      onSubmit={() => void save()}
    >
      <div className={styles.stack}>
        <p>
          The file is JSON, in the OSGi Configurator’s format. Secrets that are left out keep their values when it is
          imported here again.
        </p>
        <Checkbox checked={secrets} disabled={refusal !== undefined} onChange={setSecrets}>
          Include secrets, in plain text{refusal && ' (for an admin only)'}
        </Checkbox>
      </div>
    </Dialog>
  );
}

export function openExport(pids: string[]): void {
  showDialog((close) => <ExportDialog pids={pids} onClose={close} />);
}
