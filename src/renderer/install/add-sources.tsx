import { File, FolderOpen, PackagePlus } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { useRefusal } from '../state/roles';
import { Button } from '../ui/button';
import { FieldNote, Input } from '../ui/inputs';
import styles from './install.module.css';
import { pickSources } from './sources';
import { type InstallOptions, openInstall } from './store';

export async function pickAndInstall(what: Parameters<typeof pickSources>[0], options?: InstallOptions): Promise<void> {
  const sources = await pickSources(what);
  if (sources.length > 0) openInstall(sources, options);
}

const URL_OR_PATH = /^([a-z][a-z\d+.-]*:.|\/|\\\\)/i;

/** `roomy` while the dialog has nothing else to show. */
export function AddSources({ roomy }: { roomy: boolean }): ReactNode {
  const noteId = useId();
  const refusal = useRefusal('admin');
  const [text, setText] = useState('');
  const [error, setError] = useState<string>();

  function addUrl(): void {
    const url = text.trim();
    if (!URL_OR_PATH.test(url))
      return setError('Give a whole URL, such as https://example.com/a.jar, or an absolute path.');
    openInstall([{ kind: 'url', url }]);
    setText('');
  }

  const pickers = (
    <div className="row">
      <Button data-autofocus={roomy || undefined} icon={File} onClick={() => void pickAndInstall('files')}>
        Choose files…
      </Button>
      <Button icon={FolderOpen} onClick={() => void pickAndInstall('folder')}>
        Choose a folder…
      </Button>
    </div>
  );
  return (
    <div>
      {roomy && (
        <div className={styles.dropArea}>
          <PackagePlus aria-hidden />
          <strong>Drop files or folders anywhere on the window</strong>
          <p className="muted">
            OSGi bundles (.jar, .zip), npm packages (.tgz), folders of either, or deployment packages (.dp)
          </p>
          {pickers}
        </div>
      )}
      <div className="row">
        {!roomy && pickers}
        <Input
          aria-label="URL"
          aria-invalid={Boolean(error)}
          aria-describedby={noteId}
          className="spacer"
          disabled={refusal !== undefined}
          placeholder="A URL, or a path on the runtime’s machine"
          value={text}
          onChange={(event) => {
            setText(event.target.value);
            setError(undefined);
          }}
          onKeyDown={(event) => {
            if (event.key !== 'Enter') return;
            event.preventDefault();
            addUrl();
          }}
        />
        <Button needs="admin" disabled={!text.trim()} onClick={addUrl}>
          Add
        </Button>
      </div>
      <FieldNote id={noteId} error={error} hint={refusal && 'Only an admin can install from a URL or a path.'} />
    </div>
  );
}
