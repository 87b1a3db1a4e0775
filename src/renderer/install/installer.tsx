import { PackagePlus } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { InstallDialog } from './install-dialog';
import styles from './install.module.css';
import { droppedSources } from './sources';
import { openInstall, useInstall } from './store';

const hasFiles = ({ dataTransfer }: DragEvent): boolean =>
  Boolean(dataTransfer && (dataTransfer.types?.includes('Files') || dataTransfer.files?.length));

/** Takes drops anywhere on the window, except those that a page took with `preventDefault`. Tells whether one hovers. */
function useWindowDrop(): boolean {
  const [hovering, setHovering] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    const on = (type: `drag${'enter' | 'over' | 'leave'}` | 'drop', listener: (event: DragEvent) => void): void =>
      addEventListener(type, (event) => hasFiles(event) && listener(event), { signal: listening.signal });
    on('dragenter', () => setHovering(true));
    on('dragleave', ({ relatedTarget }) => relatedTarget ?? setHovering(false));
    on('dragover', (event) => {
      setHovering(!event.defaultPrevented);
      event.preventDefault();
    });
    on('drop', (event) => {
      setHovering(false);
      if (!event.defaultPrevented && event.dataTransfer) openInstall(droppedSources(event.dataTransfer));
      event.preventDefault();
    });
    return () => listening.abort();
  }, []);
  return hovering;
}

export function Installer(): ReactNode {
  const hovering = useWindowDrop();
  const open = useInstall(({ phase }) => phase !== 'closed');
  return (
    <>
      {open && <InstallDialog />}
      {hovering && (
        <div className={styles.dropCover}>
          <strong>
            <PackagePlus aria-hidden /> Drop to review and install
          </strong>
        </div>
      )}
    </>
  );
}
