// What the browser tests share: one browser and one server for each file, and the operator's usual steps.
import { AxeBuilder } from '@axe-core/playwright';
import type { Browser, Locator, Page } from 'playwright';
import { afterAll, afterEach, beforeAll, expect, inject } from 'vitest';
import { type Files, jar } from '../support/archives';
import { launchBrowser, type OpenConsole, openConsole } from '../support/browser';

export type Drop = Record<string, Uint8Array>;

/** The result is filled in before the file's first test. Any error in the page fails the test that caused it. */
export function useConsole(options?: Parameters<typeof openConsole>[1]): OpenConsole {
  const opened = {} as OpenConsole;
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser(inject('headlessShell'));
    const context = { reducedMotion: 'reduce' as const, permissions: ['clipboard-read', 'clipboard-write'] };
    Object.assign(opened, await openConsole(browser, { ...options, context }));
    opened.page.setDefaultTimeout(20_000);
    await untilLive(opened.page);
  });
  afterEach(() => expect(opened.errors.splice(0)).toEqual([]));
  afterAll(async () => {
    await opened.close?.();
    await browser?.close();
  });
  return opened;
}

export function bundle(name: string, headers: Record<string, string> = {}, files: Files = {}): Uint8Array {
  const activator = 'activator.js' in files ? { 'Bundle-Activator': 'activator.js' } : undefined;
  return jar({ 'Bundle-SymbolicName': name, 'Bundle-Version': '1.0.0', ...activator, ...headers }, files);
}

export const untilLive = (page: Page) => page.locator('[data-live=true]').waitFor();

export const textOf = (locator: Locator) =>
  expect.poll(async () => (await locator.allInnerTexts()).join('\n').replace(/\s+/g, ' '), { timeout: 20_000 });

export const rowsOf = (page: Page) => page.getByRole('row').filter({ has: page.getByRole('gridcell') });

export const rowOf = (page: Page, text: string) => rowsOf(page).filter({ has: page.getByText(text, { exact: true }) });

export const button = (within: Page | Locator, name: string | RegExp) =>
  within.getByRole('button', { name, exact: true });

export const paneOf = (page: Page, name: string) => page.getByRole('region', { name, exact: true });

/** The texts of those elements, and of any within them, that do not fit with `spare` pixels left over. */
export async function overflowing(locator: Locator, spare = 0): Promise<string[]> {
  await locator.first().waitFor();
  return locator.evaluateAll(
    (all, spare) =>
      all
        .flatMap((one) => [one, ...one.querySelectorAll(':not(.visually-hidden)')])
        .filter((one) => {
          // A text that is too wide by less than a pixel is cut too, and scrollWidth is rounded.
          const range = document.createRange();
          range.selectNodeContents(one);
          const { paddingLeft, paddingRight } = getComputedStyle(one);
          const room = one.getBoundingClientRect().width - parseFloat(paddingLeft) - parseFloat(paddingRight);
          return one.textContent && range.getBoundingClientRect().width + spare > room + 0.1;
        })
        .map((one) => one.textContent),
    spare,
  );
}

export async function visit(page: Page, title: string) {
  await page.getByRole('navigation').getByRole('link', { name: title }).click();
  await page.getByRole('heading', { level: 1, name: title }).waitFor();
}

/** Drops files on the window, and gives the dialog that opens. */
export async function drop(page: Page, files: Drop): Promise<Locator> {
  const encoded = Object.entries(files).map(([name, bytes]) => ({ name, bytes: [...bytes] }));
  await page.evaluate((list) => {
    const dataTransfer = new DataTransfer();
    for (const { name, bytes } of list) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
  }, encoded);
  return page.getByRole('dialog');
}

export async function confirmInstall(dialog: Locator) {
  await button(dialog, /^(Install|Update) \d/).click();
  await button(dialog, 'Done').click();
}

export async function install(page: Page, files: Drop) {
  await confirmInstall(await drop(page, files));
}

/**
 * Runs in the page. Whatever takes a click or a drag is a control, or lies in a composite that has keys for it.
 * `aria-hidden` marks a pointer's shortcut to what a control offers too, such as a graph's edge.
 */
function findPointerOnly() {
  const keyed = 'a[href], button, label, input, select, textarea, summary, [aria-hidden=true]';
  const composites = '[role=grid], [role=tree], [role=listbox], [role=menu], .react-flow__node[tabindex]';
  const elements = [...document.body.querySelectorAll<HTMLElement>('*')];
  const key = elements.flatMap(Object.keys).find((each) => each.startsWith('__reactProps'));
  if (!key) return ['React no longer shows its handlers to this check.'];
  const handlers = ['onClick', 'onDoubleClick', 'onContextMenu', 'onPointerDown', 'draggable'];
  return elements
    .filter((element) => handlers.some((name) => Reflect.get(element, key)?.[name]))
    .filter((element) => element.tabIndex < 0 && !element.closest(`${keyed}, ${composites}`))
    .filter((element) => !element.matches('[class^=react-flow__]'))
    .map((element) => element.outerHTML.slice(0, 200));
}

export const focusOf = (page: Page) =>
  expect.poll(() =>
    page.evaluate(() => document.activeElement!.ariaLabel ?? (document.activeElement as HTMLElement).innerText),
  );

/** No serious violation of axe's rules, and nothing that only a pointer can work. */
export async function expectAccessible(page: Page, within = 'html') {
  expect(await page.evaluate(findPointerOnly)).toEqual([]);
  // Loading axe takes longer than most of its runs, so a page gets it once.
  const axeSource = (await page.evaluate(() => 'axe' in window)) ? ';' : undefined;
  const { violations } = await new AxeBuilder({ page, axeSource })
    .include(within)
    .setLegacyMode()
    .options({ resultTypes: ['violations'] })
    .analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(
    serious.flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`)),
  ).toEqual([]);
}
