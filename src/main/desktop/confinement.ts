// The window shows the console's own files, and can go nowhere else.
import { app, protocol, session } from 'electron';
import { assetReply, consoleFolder } from '../server/assets';

const SCHEME = 'mortise';
export const CONSOLE_URL = `${SCHEME}://console/`;
const PERMITTED = new Set(['notifications', 'clipboard-sanitized-write']);

export function isConsoleUrl(url: string): boolean {
  return url.startsWith(CONSOLE_URL);
}

/** Call it before the app is ready. Unlike `file:`, a scheme of our own gives the page an origin and headers. */
export async function confine(): Promise<void> {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
  app.on('web-contents-created', (_, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.on('will-navigate', (event, url) => {
      // The page loads itself anew to reload, and to show another runtime.
      if (url.split(/[?#]/)[0] !== CONSOLE_URL) event.preventDefault();
    });
  });
  await app.whenReady();
  const folder = consoleFolder();
  protocol.handle(SCHEME, async ({ url }) => {
    const { body, status, headers } = await assetReply(folder, new URL(url).pathname);
    return new Response(body, { status, headers });
  });
  session.defaultSession.setPermissionRequestHandler((_, permission, answer) => answer(PERMITTED.has(permission)));
  session.defaultSession.setPermissionCheckHandler((_, permission) => PERMITTED.has(permission));
  // With no language, it fetches no dictionary.
  session.defaultSession.setSpellCheckerLanguages([]);
}
