import fc from 'fast-check';
import { expect, it } from 'vitest';
import { COLUMNS, freeBox, place, settle } from '../../src/contract/monitoring/layout';
import { axisLabels, formatValue, timeTicks } from '../../src/renderer/pages/monitoring/data/format';
import { extend } from '../../src/renderer/pages/monitoring/data/series';
import { START } from '../main/services/monitor/rig';
import { start } from '../main/services/monitor/start';

it('keeps tiles within the grid and apart, however they are moved', () => {
  const whole = (min, max) => fc.integer({ min, max });
  const size = fc.record({ w: whole(3, COLUMNS), h: whole(3, 8) });
  const move = fc.record({ index: whole(0, 7), x: whole(-30, 30), y: whole(-5, 40), resize: fc.option(size) });
  const property = fc.property(fc.array(size, { minLength: 8, maxLength: 8 }), fc.array(move), (sizes, moves) => {
    let tiles = sizes.reduce((placed, each) => settle([...placed, freeBox(placed, each)]), []);
    for (const { index, resize, ...corner } of moves)
      tiles = place(tiles, index, { ...tiles[index], ...(resize ?? corner) });
    const cells = tiles.flatMap(({ x, y, w, h }) =>
      Array.from({ length: w * h }, (_, at) => `${x + (at % w)} ${y + Math.floor(at / w)}`),
    );
    expect(new Set(cells).size).toBe(cells.length);
    expect(tiles.filter(({ x, w }) => x < 0 || x + w > COLUMNS)).toEqual([]);
    expect(settle(tiles)).toEqual(tiles);
  });
  fc.assert(property, { seed: 1 });
});

it('lets a tile pass another once that fits in the room it has left', () => {
  const tiles = [0, 6].map((y) => ({ x: 0, y, w: 12, h: 6 }));
  const rowsAfter = (index, y) => place(tiles, index, { ...tiles[index], y }).map((tile) => tile.y);
  expect([rowsAfter(0, 5), rowsAfter(0, 6), rowsAfter(1, 1), rowsAfter(1, 0)].join(' ')).toBe('0,6 6,0 0,6 6,0');
});

it.each([1000, 3000])('builds from tails what a whole query gives, at a step of %d ms', async (step) => {
  const { own, seconds, history, clock } = await start();
  const { values } = own.publish('m', { n: 0, s: 'a' });
  await seconds(30);
  const shown = { 'm/n': await history('m/n', { step }), 'm/s': await history('m/s', { step }) };
  for (let round = 0; round < 40; round++) {
    Object.assign(values, { n: round % 9 > 6 ? NaN : round, s: `state ${Math.floor(round / 12)}` });
    await seconds(1);
    for (const name in shown)
      shown[name] = extend(shown[name], await history(name, { from: clock.now() - 8000, step }), clock.now() - 30_000);
  }
  const window = { from: clock.now() - 30_000, step };
  expect(shown['m/n']).toEqual(await history('m/n', window));
  expect(shown['m/s'].spans.map(({ value }) => value)).toEqual(['state 0', 'state 1', 'state 2', 'state 3']);
  expect(shown['m/s'].spans.at(-1).until).toBe(START + 70_000);
});

it('words values and axes briefly', () => {
  expect([
    formatValue(26_040_000, { unit: 'B' }),
    formatValue(1 / 3, {}),
    formatValue(12_345.6, { unit: '/s' }),
  ]).toEqual(['26.0 MB', '0.3333', '12,346 /s']);
  expect([formatValue(2, { decimals: 1 }), formatValue(false, { unit: '%' }), formatValue(undefined, {})]).toEqual([
    '2.0',
    'false',
    '–',
  ]);
  expect([axisLabels([0, 12_500, 25_000]), axisLabels([0.1, 0.15])].join(' ')).toBe('0,12.5k,25.0k 0.10,0.15');
  const from = new Date(2030, 0, 1, 21, 10).getTime();
  expect(timeTicks({ from, to: from + 6 * 3_600_000 }, 220).map(({ label }) => label)).toEqual([
    '22:00',
    '01-02',
    '02:00',
  ]);
});
