import { app, Menu, type MenuItemConstructorOptions } from 'electron';
import { version } from '../runtime/supervisor/home';
import { iconPath } from './window';

export function installMenu(): void {
  const menus: MenuItemConstructorOptions[] = [
    { role: 'fileMenu' },
    { role: 'editMenu' },
    { role: 'viewMenu' },
    { role: 'windowMenu' },
  ];
  const help: MenuItemConstructorOptions = { role: 'help', submenu: [{ role: 'about' }] };
  const template = process.platform === 'darwin' ? [{ role: 'appMenu' as const }, ...menus] : [...menus, help];
  app.setAboutPanelOptions({ applicationName: app.name, applicationVersion: version, iconPath: iconPath() });
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
