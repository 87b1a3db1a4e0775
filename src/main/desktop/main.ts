// The entry of Electron's main process.
import { Command } from 'commander';
import { app, dialog } from 'electron';
import { failureOf } from '../../contract/transport/failures';
import { withDesktopFlags, type DesktopFlags } from '../server/options';
import type { Backend } from './backend';
import { confine } from './confinement';
import { claimInstance } from './instance';
import { serveIpc } from './ipc';
import { installMenu } from './menu';
import { Requests } from './requests';
import { openWindow } from './window';

/** Chromium's switches and the entry's path stand among ours. */
function readArguments(): [DesktopFlags, string[]] {
  const command = withDesktopFlags(new Command('mortise')).allowUnknownOption().allowExcessArguments();
  return [command.parse(process.argv.slice(1), { from: 'user' }).opts<DesktopFlags>(), command.args];
}

function fail(error: unknown): Promise<never> {
  const { message, remedy } = failureOf(error);
  dialog.showErrorBox('Mortise cannot start', [message, remedy].filter(Boolean).join('\n'));
  app.exit(1);
  return new Promise(() => undefined);
}

function stopOnQuit(backend: Promise<Backend>): void {
  app.on('window-all-closed', () => app.quit());
  app.on('will-quit', (event) => {
    event.preventDefault();
    backend
      .then((opened) => opened.close())
      .then(
        () => app.exit(0),
        (error: unknown) => {
          console.error(`mortise: ${failureOf(error).message}`);
          app.exit(1);
        },
      );
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => app.quit());
}

async function main(): Promise<void> {
  const [flags, operands] = readArguments();
  app.setName('Mortise');
  const requests: Requests = new Requests((pages) => installMenu(requests, pages));
  if (!claimInstance(flags, operands, requests)) return app.exit(0);
  const confined = confine();
  // The runtime loads and boots while Chromium starts.
  const backend = import('./backend').then(({ openBackend }) => openBackend(flags)).catch(fail);
  serveIpc(backend.then(({ dial }) => dial));
  await confined;
  stopOnQuit(backend);
  installMenu(requests);
  await openWindow();
}

main().catch(fail);
