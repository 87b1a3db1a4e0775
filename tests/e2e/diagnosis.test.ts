import { beforeAll, expect, test } from 'vitest';
import {
  bundle,
  button,
  drop,
  expectAccessible,
  focusOf,
  install,
  paneOf,
  rowsOf,
  textOf,
  useConsole,
  visit,
} from './console';

const app = useConsole();

const wired = (name: string, exports?: string, imports?: string) => [
  `${name}.jar`,
  bundle(name, { ...(exports && { 'Export-Package': exports }), ...(imports && { 'Import-Package': imports }) }),
];

beforeAll(() =>
  install(
    app.page,
    Object.fromEntries([
      wired('json.one', 'json;version=1'),
      wired('json.two', 'json;version=2'),
      wired('rest', 'rest;uses:=json', 'json;version="[1,2)"'),
      wired('torn', undefined, 'rest,json;version="[2,3)"'),
      wired('store', 'store', 'missing.driver'),
      wired('orders', 'orders', 'store'),
      wired('shop', undefined, 'orders'),
      wired('portal', undefined, 'rest'),
      wired('hub', 'hub'),
      ...Array.from({ length: 20 }, (_, index) => wired(`spoke.${index}`, undefined, 'hub')),
    ]),
  ),
);

async function choose(picker: string, name: string) {
  await button(app.page, new RegExp(`^${picker}:`)).press('Enter');
  await app.page.getByRole('combobox').fill(name);
  await app.page.keyboard.press('Enter');
  await app.page.getByRole('combobox').waitFor({ state: 'detached' });
}

const graph = () => app.page.getByRole('application');
const nodes = (name: RegExp) => graph().getByRole('button', { name });

test('the cause that blocks most comes first, with the path from each blocked bundle', async () => {
  const { page } = app;
  await visit(page, 'Problems');
  await textOf(page.getByRole('main')).toContain('4 bundles do not resolve, for 2 reasons.');
  await textOf(rowsOf(page).first()).toMatch(/^3 Absent .*missing.driver/);
  const pane = paneOf(page, 'Root cause');
  await textOf(pane).toMatch(/Remedy .*Blocked directly 1 store.*Blocked through others 2 orders.*shop/);
  await button(pane, 'through orders and 1 more').click();
  expect(await pane.locator('ol > li').count()).toBe(2);
});

test('a uses conflict shows both chains in words and as a drawing, and the verified fix', async () => {
  const { page } = app;
  await page.getByRole('grid').press('ArrowDown');
  const pane = paneOf(page, 'Root cause');
  await textOf(pane).toMatch(/Uses conflict.*Fix, verified by resolving again/);
  await textOf(pane.getByRole('group', { name: /^Chain/ })).toMatch(/From json\.(one|two).*From json\.(?!\1)/);
  for (const name of [/^torn /, /^rest /, /^json.one /, /^json.two /]) await nodes(name).waitFor();
  await expect.poll(() => graph().locator('.react-flow__edge').count()).toBe(3);
  await expectAccessible(page);
});

test('a hub shows a few of its users, and more on demand', async () => {
  const { page } = app;
  await visit(page, 'Dependencies');
  await choose('Centre', 'hub');
  await expect.poll(() => nodes(/^spoke/).count()).toBe(8);
  await button(graph(), '12 more users').press('Enter');
  await expect.poll(() => nodes(/^spoke/).count()).toBe(16);
  // The button that is pressed goes away, and the focus stays in the graph, where the keys move the view.
  await button(graph(), '4 more users').press('Enter');
  await graph().locator(':focus').waitFor();
  await page.keyboard.press('0');
  const hub = async () => (await nodes(/^hub /).boundingBox())!;
  await expect.poll(async () => (await hub()).height).toBeLessThan(30);
  const { x } = await hub();
  await page.keyboard.press('ArrowLeft');
  await expect.poll(async () => Math.round((await hub()).x - x)).toBe(80);
  await button(graph(), '20 users of hub').press('Enter');
  await expect.poll(() => nodes(/^spoke/).count()).toBe(0);
});

test('the path between two bundles is found either way round, with what it carries', async () => {
  const { page } = app;
  await choose('Centre', 'json.one');
  await choose('Path to', 'portal');
  await textOf(page.getByRole('list', { name: 'Path' })).toBe(
    'portal gets rest from rest rest gets json from json.one',
  );
  await expect.poll(() => graph().locator('[data-emphasis=strong]').count()).toBe(2);
  await nodes(/^rest /).press('Enter');
  await textOf(paneOf(page, 'Dependency')).toMatch(/Depends on 1 json.one.*Used by 2/);
  await expectAccessible(page);
  await button(page, 'Close the pane').press('Enter');
  await focusOf(page).toMatch(/^rest /);
  await choose('Path to', 'hub');
  await page.getByText('Neither of json.one and hub depends on the other').waitFor();
  await page.goBack();
  await page.getByRole('list', { name: 'Path' }).waitFor();
});

test('a blocked edge is marked, and tells what it would carry', async () => {
  const { page } = app;
  await visit(page, 'Dependencies');
  await choose('Centre', 'shop');
  await nodes(/^orders /).waitFor();
  const [from, to] = [await nodes(/^shop /).boundingBox(), await nodes(/^orders /).boundingBox()];
  await page.mouse.click((from!.x + from!.width + to!.x) / 2, to!.y + to!.height / 2);
  await textOf(paneOf(page, 'Dependency')).toMatch(/Blocked dependency.*Carries 1 orders/);
});

test('a cause goes away when it is mended', async () => {
  await visit(app.page, 'Problems');
  await install(app.page, Object.fromEntries([wired('driver', 'missing.driver')]));
  await textOf(app.page.getByRole('main')).toContain('1 bundle does not resolve, for 1 reason.');
});

/** One pigeon more than holes, which no clause learner refutes in reasonable time. */
function pigeonholes(holes: number) {
  const range = (length: number) => Array.from({ length }, (_, index) => index);
  const seats = range(holes + 1).flatMap((pigeon) =>
    range(holes).map((hole) =>
      wired(`seat.p${pigeon}.h${hole}`, `pigeon${pigeon};uses:=hole${hole},hole${hole};version=${pigeon}`),
    ),
  );
  const imports = [
    ...range(holes + 1).map((pigeon) => `pigeon${pigeon}`),
    ...range(holes).map((hole) => `hole${hole}`),
  ];
  return Object.fromEntries([...seats, wired('loft', undefined, imports.join())]);
}

test('a long resolve can be cancelled, and nothing changes', async () => {
  const before = await app.server.call('bundles.list');
  const dialog = await drop(app.page, pigeonholes(12));
  await button(dialog, 'Cancel resolving').click();
  await textOf(dialog).toMatch(/cancelled/);
  await button(dialog, 'Cancel').click();
  expect(await app.server.call('bundles.list')).toEqual(before);
});
