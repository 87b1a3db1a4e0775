import { RotateCw, TriangleAlert, Unplug } from 'lucide-react';
import type { ReactNode } from 'react';
import type { LinkState } from '../../contract/client';
import type { Failure } from '../../contract/declare';
import type { RuntimeStatus } from '../../contract/supervisor';
import { CurrentUser } from '../sign-in/current-user';
import { client } from '../state/client';
import { useSession } from '../state/session';
import { TerminalButton } from '../terminal/toggles';
import { Status, type Tone } from '../ui/badge';
import { Button } from '../ui/button';
import { confirm, Dialog, showDialog } from '../ui/dialog';
import { ErrorNotice, FailureText, Notice, useLasting } from '../ui/feedback';
import { capitalized, formatDateTime } from '../ui/text';
import { attempt, toast } from '../ui/toast';
import styles from './shell.module.css';

const LINKS: Record<LinkState, [Tone, string]> = {
  connecting: ['neutral', 'Connecting'],
  open: ['success', 'Connected'],
  lost: ['warning', 'Reconnecting'],
  refused: ['danger', 'Refused'],
};

const STATES: Record<RuntimeStatus['state'], Tone> = {
  starting: 'accent',
  running: 'success',
  stopping: 'accent',
  stopped: 'neutral',
  failed: 'danger',
};

export async function restartRuntime(): Promise<void> {
  const body = 'Every bundle stops. Those that are marked to start with the runtime then start again.';
  if (useSession.getState().ready && !(await confirm({ title: 'Restart the runtime?', body, action: 'Restart' })))
    return;
  const status = await attempt('The runtime did not restart', client.call('runtime.restart', {}));
  if (status?.state === 'running') toast({ title: 'The runtime restarted' });
}

function explainRestart(failure: Failure): void {
  showDialog((close) => (
    <Dialog title="Why the runtime was restarted" light onClose={close}>
      <FailureText failure={failure} />
    </Dialog>
  ));
}

export function StatusBar(): ReactNode {
  const { link, status } = useSession();
  const [linkTone, linkText] = LINKS[link];
  const current = link === 'open' ? status : undefined;
  const cause = current?.state === 'running' ? current.failure : undefined;
  return (
    <footer className={styles.statusBar}>
      <span role="status" className={styles.states}>
        <Status tone={linkTone}>{linkText}</Status>
        {current && (
          <Status
            tone={STATES[current.state]}
            title={current.startedAt ? `Since ${formatDateTime(current.startedAt)}` : undefined}
          >
            Runtime {current.state}
          </Status>
        )}
      </span>
      {current && (
        <button type="button" aria-label="Restart the runtime" onClick={() => void restartRuntime()}>
          <RotateCw aria-hidden /> Restart
        </button>
      )}
      {cause && (
        <button type="button" data-tone="warning" onClick={() => explainRestart(cause)}>
          <TriangleAlert aria-hidden />
          <span className="truncate">Restarted: {cause.message}</span>
        </button>
      )}
      <span className="spacer" />
      <TerminalButton />
      <CurrentUser />
      {status && (
        <span className={styles.storage} title={`Storage: ${status.storage}`}>
          {status.storage.split(/[\\/]/).findLast(Boolean)}
        </span>
      )}
      {status && <span>Mortise {status.version}</span>}
    </footer>
  );
}

/** Says why the page below it is not live. */
export function OutageNotice(): ReactNode {
  const { link, status, ready } = useSession();
  const lasting = useLasting(!ready, 600);
  const restart = (
    <Button icon={RotateCw} onClick={() => void restartRuntime()}>
      Start the runtime
    </Button>
  );
  if (link === 'refused') {
    return (
      <Notice tone="danger" icon={Unplug} title="The runtime refused this console’s token">
        Open the address that mortise serve printed when it last started.
      </Notice>
    );
  }
  if (link === 'lost') {
    return (
      <Notice tone="warning" icon={Unplug} title="The connection is lost">
        What you see is the last known state. The console catches up as soon as the runtime is back.
      </Notice>
    );
  }
  if (link === 'connecting' || !status) return lasting && <Notice title="Connecting to the runtime…" />;
  if (status.state === 'failed' && status.failure)
    return <ErrorNotice title="The runtime failed" failure={status.failure} action={restart} />;
  if (status.state === 'failed' || status.state === 'stopped')
    return <Notice tone="warning" title="The runtime is not running" action={restart} />;
  return lasting && <Notice tone="accent" title={`${capitalized(status.state)} the runtime…`} />;
}
