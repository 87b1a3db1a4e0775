import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { ipcMain, type MessagePortMain } from 'electron';
import { messageOf } from '../../api/errors';
import { type DesktopRequest, type MenuPage, type OpenedFile, REQUEST_CHANNEL } from '../../contract/transport/desktop';
import { MAX_MESSAGE_BYTES } from '../../contract/transport/link';
import { isConsole } from './ipc';

/** The page gets bytes and no path, as from a drop, so the runtime may be on another machine. */
async function read(path: string): Promise<OpenedFile> {
  const name = basename(path);
  const refusal = (message: string, remedy: string): OpenedFile => ({
    name,
    failure: { code: 'READ_ERROR', message, remedy },
  });
  try {
    const found = await stat(path);
    if (!found.isFile()) return refusal(`${path} is not a file.`, 'To install a folder, drop it on the window.');
    if (found.size > MAX_MESSAGE_BYTES)
      return refusal('It is too large to be a bundle.', 'Check that it is what you meant.');
    return { name, bytes: await readFile(path) };
  } catch (error) {
    return refusal(`It cannot be read: ${messageOf(error)}`, 'Check the path, and that you may read the file.');
  }
}

/** The way from the menus and the operating system to the console's page. */
export class Requests {
  readonly #waiting: string[] = [];
  #port: MessagePortMain | undefined;

  constructor(onPages: (pages: readonly MenuPage[]) => void) {
    ipcMain.on(REQUEST_CHANNEL, (event, pages: readonly MenuPage[]) => {
      const [port] = event.ports;
      if (!port || !isConsole(event)) return port?.close();
      this.#port = port;
      port.on('close', () => this.#port === port && (this.#port = undefined));
      port.start();
      onPages(pages);
      this.open([]);
    });
  }

  send(request: DesktopRequest): void {
    this.#port?.postMessage(request);
  }

  /** Shows the files in the install dialog, as soon as the page can. */
  open(paths: readonly string[]): void {
    this.#waiting.push(...paths);
    if (this.#port && this.#waiting.length > 0) void this.#deliver(this.#waiting.splice(0));
  }

  async #deliver(paths: readonly string[]): Promise<void> {
    const files = await Promise.all(paths.map(read));
    if (this.#port) this.send({ type: 'install', files });
    else this.open(paths);
  }
}
