import { expect, it, vi } from 'vitest';
import { IllegalArgumentException, IllegalStateException, StatusVariable } from '../../src/api';

const { integer, float, string, boolean } = StatusVariable;

it('numbers the types and the collection methods as OSGi does', () => {
  expect(StatusVariable.TYPES).toEqual(['INTEGER', 'FLOAT', 'STRING', 'BOOLEAN']);
  expect(StatusVariable.COLLECTION_METHODS).toEqual(['CC', 'DER', 'GAUGE', 'SI']);
});

it('gives a value only through the getter of its type', () => {
  const all = [integer('a', 'CC', 1), float('a', 'DER', 1.5), string('a', 'GAUGE', 'x'), boolean('a', 'SI', true)];
  expect(all.map((each) => each.getType())).toEqual(StatusVariable.TYPES);
  expect(all.map((each) => each.getCollectionMethod())).toEqual(StatusVariable.COLLECTION_METHODS);
  all.forEach((variable, own) =>
    ['getInteger', 'getFloat', 'getString', 'getBoolean'].forEach((getter, index) => {
      if (index === own) expect(variable[getter]()).toBe([1, 1.5, 'x', true][own]);
      else expect(() => variable[getter]()).toThrow(IllegalStateException);
    }),
  );
});

it('takes ids of up to 32 plain characters, and values of the type', () => {
  for (const id of ['a'.repeat(32), 'A-z_0.9', '...']) expect(integer(id, 'CC', 0).getID()).toBe(id);
  for (const id of ['', '.', '..', 'a'.repeat(33), 'a/b', 'é', 'a*', 'a\n', undefined])
    expect(() => integer(id, 'CC', 0)).toThrow(IllegalArgumentException);
  for (const make of [() => integer('a', 'CC', 1.5), () => string('a', 'SI', 1), () => float('a', 4, 1)])
    expect(make).toThrow(IllegalArgumentException);
});

it('compares without the time stamp', () => {
  vi.useFakeTimers({ now: 5 });
  const early = integer('a', 'CC', 1);
  vi.useRealTimers();
  expect(early.getTimeStamp()).toEqual(new Date(5));
  expect(early.equals(integer('a', 'CC', 1))).toBe(true);
  const others = [integer('b', 'CC', 1), integer('a', 'SI', 1), integer('a', 'CC', 2), string('a', 'CC', '1'), {}];
  expect(others.filter((other) => early.equals(other))).toEqual([]);
});

it.each([
  [1, '1.0'],
  [-0, '-0.0'],
  [0.001, '0.001'],
  [0.00012, '1.2E-4'],
  [9999999, '9999999.0'],
  [1e7, '1.0E7'],
  [NaN, 'NaN'],
  [-Infinity, '-Infinity'],
])('writes the float %d as Java does', (value, text) => expect(float('a', 'SI', value).getValueText()).toBe(text));
