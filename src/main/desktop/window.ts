import { join } from 'node:path';
import { BrowserWindow, nativeTheme } from 'electron';
import { findHome } from '../runtime/supervisor/home';
import { CONSOLE_URL } from './confinement';
import { rememberedBounds, rememberState } from './window-state';

/** The page's own, so that nothing flashes before it paints or while it is resized. */
function background(): string {
  return nativeTheme.shouldUseDarkColors ? '#0e0f12' : '#f5f5f7';
}

export function iconPath(): string {
  return join(findHome(), 'resources', 'icons', 'icon.png');
}

export async function openWindow(): Promise<void> {
  const window = new BrowserWindow({
    title: 'Mortise',
    icon: iconPath(),
    width: 1360,
    height: 860,
    ...rememberedBounds(),
    minWidth: 900,
    minHeight: 560,
    backgroundColor: background(),
    webPreferences: {
      preload: join(findHome(), 'out', 'preload', 'index.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  rememberState(window);
  const repaint = (): void => window.setBackgroundColor(background());
  nativeTheme.on('updated', repaint);
  window.on('closed', () => nativeTheme.off('updated', repaint));
  // It rejects when the window is closed or reloaded before the page has loaded.
  await window.loadURL(CONSOLE_URL).catch(() => undefined);
}
