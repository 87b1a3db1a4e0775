import { LifeBuoy, Lock, RotateCw, TriangleAlert, Unplug } from 'lucide-react';
import type { ReactNode } from 'react';
import type { LinkState } from '../../contract/client';
import type { Failure } from '../../contract/declare';
import { CurrentUser } from '../sign-in/current-user';
import { client } from '../state/client';
import { currentRuntime, runtimeUrl, useFleet } from '../state/fleet';
import { useRefusal } from '../state/roles';
import { useSession } from '../state/session';
import { TerminalButton } from '../terminal/toggles';
import { Status, type Tone } from '../ui/badge';
import { Button, LinkButton } from '../ui/button';
import { confirm, Dialog, showDialog } from '../ui/dialog';
import { ErrorNotice, FailureText, Notice, useLasting } from '../ui/feedback';
import { capitalized, formatDateTime } from '../ui/text';
import { permitted } from '../ui/permitted';
import { attempt, toast } from '../ui/toast';
import { stateOf } from './runtime-state';
import styles from './shell.module.css';

const LINKS: Record<LinkState, [Tone, string]> = {
  connecting: ['neutral', 'Connecting'],
  open: ['success', 'Connected'],
  lost: ['warning', 'Reconnecting'],
  refused: ['danger', 'Refused'],
};

export async function restartRuntime(safe = false): Promise<void> {
  const then = safe
    ? 'None starts again until you leave safe mode.'
    : 'Those that are marked to start with the runtime then start again.';
  const question = { title: `Restart ${safe ? 'in safe mode' : 'the runtime'}?`, body: `Every bundle stops. ${then}` };
  const { ready, status: before } = useSession.getState();
  if (ready && !before?.safe && !(await confirm({ ...question, action: 'Restart' }))) return;
  const status = await attempt('The runtime did not restart', client.call('runtime.restart', safe ? { safe } : {}));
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
  const refusal = useRefusal('runtime.restart');
  const cause = current?.state === 'running' ? current.failure : undefined;
  return (
    <footer className={styles.statusBar}>
      <span role="status" className={styles.states}>
        <Status tone={linkTone}>{linkText}</Status>
        {current && (
          <Status
            tone={stateOf({ state: current.state, safe: !!current.safe })[0]}
            title={current.startedAt ? `Since ${formatDateTime(current.startedAt)}` : undefined}
          >
            Runtime {current.state}
            {current.safe && current.state === 'running' && ' in safe mode'}
          </Status>
        )}
      </span>
      {current && (
        <button
          type="button"
          aria-label="Restart the runtime"
          title={refusal}
          aria-disabled={refusal !== undefined}

          onClick={() => permitted('runtime.restart') && void restartRuntime()}
        >
          {refusal ? <Lock aria-hidden /> : <RotateCw aria-hidden />} Restart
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
  const hostLive = useFleet(({ live }) => live);
  const known = useFleet(({ rows }) => rows?.some(({ id }) => id === currentRuntime));
  const lasting = useLasting(!ready, 600);
  const restart = (
    <Button needs="runtime.restart" icon={RotateCw} onClick={() => void restartRuntime()}>
      Start the runtime
    </Button>
  );
  const safely = (
    <Button needs="runtime.restart" icon={LifeBuoy} onClick={() => void restartRuntime(true)}>
      Start in safe mode
    </Button>
  );
  if (link === 'refused' && currentRuntime !== 'default' && hostLive) {
    const overview = <LinkButton href={runtimeUrl('default', 'runtimes')}>All runtimes</LinkButton>;
    return (
      <Notice tone="danger" icon={Unplug} title="This runtime cannot be reached" action={overview}>
        {known ? 'Its server has a new token. Give the host its new URL.' : 'The host has no such runtime.'}
      </Notice>
    );
  }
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
    return (
      <ErrorNotice
        title="The runtime failed"
        failure={status.failure}
        action={
          <div className="row">
            {safely}
            {restart}
          </div>
        }
      />
    );
  if (status.state === 'failed' || status.state === 'stopped')
    return <Notice tone="warning" title="The runtime is not running" action={restart} />;
  if (ready && status.safe) {
    const leave = (
      <Button needs="runtime.restart" onClick={() => void restartRuntime()}>
        Leave safe mode
      </Button>
    );
    return (
      <Notice tone="warning" icon={LifeBuoy} title="Safe mode: no bundle runs" action={leave}>
        Starting or stopping a bundle only changes whether it is marked to start. The watched folder is paused.
      </Notice>
    );
  }
  return lasting && <Notice tone="accent" title={`${capitalized(status.state)} the runtime…`} />;
}
