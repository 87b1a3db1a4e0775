// There is one desktop for each user. A later launch hands it what it was given, and ends.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { app, BrowserWindow, dialog } from 'electron';
import { defaultStorage, type DesktopFlags } from '../server/options';
import type { Requests } from './requests';

interface Launch {
  /** A storage folder, or a server's origin. */
  readonly runtime: string;
  readonly files: readonly string[];
}

/** Chromium's switches stand among the operands, and so does the entry unless the app is packaged. */
function launchOf({ connect, storage }: DesktopFlags, operands: readonly string[]): Launch {
  const files = operands
    .filter((word) => !word.startsWith('-'))
    .slice(process.defaultApp ? 1 : 0)
    .map((word) => (word.startsWith('file://') ? fileURLToPath(word) : resolve(word)));
  return { runtime: connect?.origin ?? resolve(storage), files };
}

function comeForward(): void {
  const [window] = BrowserWindow.getAllWindows();
  if (window?.isMinimized()) window.restore();
  window?.show();
}

/** Its files are not offered, since they were meant for that runtime. */
function refuse({ runtime }: Launch): void {
  const detail = `It was started for another runtime than ${runtime}. Add that one on the Runtimes page, or quit and run the command again.`;
  void dialog.showMessageBox({ type: 'info', message: 'Mortise is open already', detail });
}

/** False if another instance has taken the launch. Call it before the app is ready, when macOS sends the first files. */
export function claimInstance(flags: DesktopFlags, operands: readonly string[], requests: Requests): boolean {
  const own = launchOf(flags, operands);
  if (!app.requestSingleInstanceLock(own)) {
    console.error('Mortise is open already, and has taken over.');
    return false;
  }
  app.on('second-instance', (_event, _argv, _folder, data) => {
    const launch = data as Launch;
    comeForward();
    if ([own.runtime, defaultStorage()].includes(launch.runtime)) requests.open(launch.files);
    else refuse(launch);
  });
  app.on('open-file', (event, path) => {
    event.preventDefault();
    comeForward();
    requests.open([path]);
  });
  requests.open(own.files);
  return true;
}
