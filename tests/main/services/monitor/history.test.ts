import { expect, it } from 'vitest';
import { StatusVariable } from '../../../../src/api';
import { START } from './rig';
import { start } from './start';

const HOUR = 3_600_000;
const states = ({ spans }) => spans.map(({ since, until, value }) => [since - START, until - START, value]);

it('keeps a spike between two samples through every tier, at about one point a pixel', async () => {
  const { own, seconds, history, clock } = await start();
  const { change } = own.publish('m', { a: 10 });
  await seconds(100);
  for (const value of [500, -7, 10]) change('a', value);
  await seconds(1100);
  for (const [points, step] of [
    [1200, 1000],
    [400, 3000],
    [100, 20_000],
    [20, 60_000],
    [2, 600_000],
  ]) {
    const read = (await history('m/a', { points })).points;
    expect([read.step, read.last.length]).toEqual([step, 1_200_000 / step]);
    expect([Math.min(...read.min), Math.max(...read.max), read.last.at(-1)]).toEqual([-7, 500, 10]);
  }
  expect((await history('m/a', { points: 2 })).points.mean).toEqual([expect.closeTo(6503 / 603), 10]);
  const tail = await history('m/a', { from: clock.now() - 30_000, step: 20_000 });
  expect(tail.points).toMatchObject({ start: START + 1_160_000, step: 20_000, last: [10, 10] });
});

it('keeps gaps for a failure, an absence and a restart, but none for a slow answer', async () => {
  const { own, seconds, restart, clock } = await start();
  const slow = () => new Promise((resolve) => clock.after(2500, () => resolve(StatusVariable.float('slow', 'SI', 7))));
  const { values } = own.publish('m', { a: 1, s: 'on', slow });
  await seconds(2);
  Object.assign(values, { a: NaN, s: () => Promise.reject(new Error('No')) });
  await seconds(1);
  Object.assign(values, { a: 2, s: 'on' });
  await seconds(1);
  delete values.a;
  values.s = 'off';
  await seconds(2);
  values.a = 3;
  await seconds(3);
  const again = await restart(2000);
  again.own.publish('m', { a: 4, s: 'off' });
  await again.seconds(1);
  expect((await again.history('m/a')).points.last).toEqual([1, 1, null, 2, null, null, 3, 3, 3, null, null, 4]);
  expect((await again.history('m/a', { step: 600_000 })).points).toMatchObject({ min: [1], max: [4] });
  expect((await again.history('m/slow')).points.last.slice(1, 6)).toEqual([null, 7, 7, 7, 7]);
  expect(states(await again.history('m/s'))).toEqual([
    [20, 2000, 'on'],
    [3020, 4020, 'on'],
    [4020, 9000, 'off'],
    [11_020, 12_000, 'off'],
  ]);
});

it('keeps a brief state visible in a wide view, and bounds a flood of them', async () => {
  const { own, seconds, history, database } = await start();
  const { change } = own.publish('m', { ok: true });
  await seconds(50);
  change('ok', false);
  change('ok', true);
  await seconds(50);
  expect(states(await history('m/ok', { points: 10 }))).toEqual([
    [20, 49_500, true],
    [49_500, 59_450, false],
    [59_450, 100_000, true],
  ]);
  for (let count = 0; count < 5000; count++) change('ok', count % 2 === 1);
  await seconds(40);
  expect(database.all('SELECT 1 FROM monitor_states').length).toBeLessThan(400);
  expect((await history('m/ok', { points: 50 })).spans.length).toBeLessThan(10);
});

it("records a counter's rate across a reset", async () => {
  const { own, seconds, history } = await start();
  const { values } = own.publish('m', { count: 0 });
  for (values.count of [100, 110, 130, 5, 15]) await seconds(1);
  expect((await history('m/count:rate')).points.last).toEqual([null, 10, 20, 5, 10]);
});

it('saves as it goes, so that a kill loses half a minute at most', async () => {
  const { own, seconds, database } = await start();
  own.publish('m', Object.fromEntries(Array.from({ length: 45 }, (_, index) => [`v${index}`, index])));
  await seconds(100);
  const [{ count, oldest }] = database.all(
    "SELECT count(*) count, min(saved) oldest FROM monitor_series WHERE name LIKE 'm/%'",
  );
  expect(count).toBe(45);
  expect(oldest - START).toBeGreaterThanOrEqual(69_000);
});

it('answers from a coarser tier once the fine one has expired, and forgets past the retention', async () => {
  const { own, seconds, clock, history, call, database, restart } = await start();
  const { registration } = own.publish('m', { a: 1, s: 'on' });
  await seconds(20);
  registration.unregister();
  await seconds(40);
  clock.jump(8 * HOUR);
  await seconds(70);
  const early = { to: START + 19_999 };
  expect((await history('m/a', early)).points).toMatchObject({ step: 10_000, last: [1, 1] });
  const steps = () =>
    database.all('SELECT DISTINCT step FROM monitor_chunks WHERE start = ?', START).map(({ step }) => step);
  expect(steps()).toEqual([10_000, 60_000, 600_000]);

  await call('monitor.configure', { retentionHours: 1 });
  expect((await history('m/a', early)).points.last.filter((value) => value !== null)).toEqual([]);
  await seconds(1);
  expect([steps(), database.all('SELECT * FROM monitor_states')]).toEqual([[], []]);
  expect(database.all("SELECT * FROM monitor_series WHERE name LIKE 'm/%'")).toEqual([]);
  expect(await (await restart(0)).call('monitor.settings')).toEqual({ retentionHours: 1 });
});

it('writes CSV in which no text is a formula', async () => {
  const { own, seconds, call, clock } = await start();
  const { values } = own.publish('-m', { a: -1.5, s: '' });
  for (values.s of ['=1+1', ' @x', 'a,"b"\n+c', 'x;=y']) await seconds(1);
  const { text } = await call('monitor.csv', { series: ['-m/a', '-m/s'], from: START, to: clock.now() });
  expect(text.split('\n').slice(0, 2)).toEqual([
    'series,from,to,last,min,max,mean',
    "'-m/a,2030-01-01T00:00:00.000Z,2030-01-01T00:00:01.000Z,-1.5,-1.5,-1.5,-1.5",
  ]);
  expect([...text.matchAll(/^'-m\/s,.{24},.{24},(.*?),,,$/gms)].map(([, cell]) => cell)).toEqual([
    "'=1+1",
    `"' @x"`,
    `"a,""b""\n'+c"`,
    `"x;'=y"`,
  ]);
});
