import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright';
import { serve, type Served, type ServeOptions } from './cli';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
];

/** These keep the browser off the network and the GPU. */
export const QUIET_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export function findOnPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** MORTISE_BROWSER, else an installed Chrome or Chromium, else the one for Linux that npm delivered. */
async function findBrowser(): Promise<string> {
  const found = process.env.MORTISE_BROWSER || (findOnPath(...NAMES) ?? USUAL_PLACES.find(existsSync));
  if (found) return found;
  if (process.platform !== 'linux') throw new Error('No browser was found. Install Chrome, or set MORTISE_BROWSER.');
  return (await import('@sparticuz/chromium')).default.executablePath();
}

export async function launchBrowser(executablePath?: string): Promise<Browser> {
  return chromium.launch({ executablePath: executablePath ?? (await findBrowser()), args: QUIET_FLAGS });
}

/** Gives a list that grows with the page's console errors and uncaught exceptions. */
export function collectErrors(page: Page): string[] {
  const errors: string[] = [];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.message));
  return errors;
}

export interface OpenConsole {
  page: Page;
  server: Served;
  errors: string[];
  close(): Promise<void>;
}

/** Starts a real `mortise serve`, by default on temporary storage, and opens its console in a new page. */
export async function openConsole(
  browser: Browser,
  options: ServeOptions & { context?: BrowserContextOptions } = {},
): Promise<OpenConsole> {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options.context });
  const page = await context.newPage();
  const errors = collectErrors(page);
  const server = await serve(options);
  async function close() {
    await context.close();
    await server.stop();
  }
  await page.goto(server.url).catch(async (error) => {
    await close();
    throw error;
  });
  return { page, server, errors, close };
}
