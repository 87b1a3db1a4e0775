import { app, BrowserWindow, dialog, Menu, type MenuItemConstructorOptions as Item } from 'electron';
import type { MenuPage } from '../../contract/transport/desktop';
import { version } from '../runtime/supervisor/home';
import type { Requests } from './requests';
import { iconPath } from './window';

const IS_MAC = process.platform === 'darwin';
const SEPARATOR: Item = { type: 'separator' };

async function chooseFiles(requests: Requests): Promise<void> {
  const [window] = BrowserWindow.getAllWindows();
  if (!window) return;
  const { filePaths } = await dialog.showOpenDialog(window, {
    properties: ['openFile', 'multiSelections'],
    filters: [
      { name: 'Bundles and deployment packages', extensions: ['jar', 'zip', 'tgz', 'dp'] },
      { name: 'All files', extensions: ['*'] },
    ],
  });
  requests.open(filePaths);
}

function fileMenu(requests: Requests): Item[] {
  return [
    { id: 'install', label: 'Install…', accelerator: 'CmdOrCtrl+O', click: () => void chooseFiles(requests) },
    SEPARATOR,
    IS_MAC ? { role: 'close' } : { role: 'quit', accelerator: 'Ctrl+Q' },
  ];
}

function goMenu(requests: Requests, pages: readonly MenuPage[]): Item[] {
  return [
    {
      id: 'palette',
      label: 'Find Anything…',
      accelerator: 'CmdOrCtrl+K',
      // The page has this key itself, as it must in a browser.
      registerAccelerator: false,
      click: () => requests.send({ type: 'palette' }),
    },
    SEPARATOR,
    ...pages.map(({ route, title }, index) => ({
      id: `page:${route}`,
      label: title,
      accelerator: index < 9 ? `CmdOrCtrl+${index + 1}` : undefined,
      click: () => requests.send({ type: 'page', route }),
    })),
  ];
}

/** Called again once the console has told its pages. */
export function installMenu(requests: Requests, pages: readonly MenuPage[] = []): void {
  const menus: Item[] = [
    { label: '&File', submenu: fileMenu(requests) },
    { role: 'editMenu' },
    { role: 'viewMenu' },
    { label: '&Go', submenu: goMenu(requests, pages) },
    { role: 'windowMenu' },
  ];
  const help: Item = { role: 'help', submenu: [{ role: 'about' }] };
  app.setAboutPanelOptions({ applicationName: app.name, applicationVersion: version, iconPath: iconPath() });
  Menu.setApplicationMenu(Menu.buildFromTemplate(IS_MAC ? [{ role: 'appMenu' }, ...menus] : [...menus, help]));
}
