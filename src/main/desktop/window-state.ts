import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { app, type BrowserWindow, screen } from 'electron';
import { messageOf } from '../../api/errors';
import { type Area, fit, type Placement, readPlacement } from './placement';

const stateFile = (): string => join(app.getPath('userData'), 'window.json');

/** Where the window was last closed, as far as today's displays allow. */
export function rememberedBounds(): Area | undefined {
  const saved = readPlacement(stateFile());
  const displays = screen.getAllDisplays().map(({ workArea }) => workArea);
  return saved && fit(saved.bounds, displays, screen.getPrimaryDisplay().workArea);
}

/** Maximizes the window if it was so, and saves its state when it closes. */
export function rememberState(window: BrowserWindow): void {
  const saved = readPlacement(stateFile());
  if (saved?.maximized) window.maximize();
  if (saved?.fullScreen) window.setFullScreen(true);
  window.on('close', () => {
    const state: Placement = {
      bounds: window.getNormalBounds(),
      maximized: window.isMaximized(),
      fullScreen: window.isFullScreen(),
    };
    try {
      writeFileSync(stateFile(), JSON.stringify(state));
    } catch (error) {
      console.error(`mortise: the window's place is not remembered: ${messageOf(error)}`);
    }
  });
}
