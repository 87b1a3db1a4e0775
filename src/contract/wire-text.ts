// How wires read and are written as text, for the shell and the console alike.
import { WireConstants } from '../api/wire';
import type { WireProperty } from './wires';

const isScalar = (value: unknown): value is string | number | boolean =>
  typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);

/** A number, a boolean, a quoted string or an array as JSON writes it. Anything else is text, as is `1.10`. */
export function parseProperty(text: string): WireProperty['value'] {
  try {
    const value: unknown = JSON.parse(text);
    if (typeof value === 'number' && String(value) !== text) return text;
    return isScalar(value) || (Array.isArray(value) && value.every(isScalar)) ? value : text;
  } catch {
    return text;
  }
}

/** The reverse of `parseProperty`. */
export function printProperty(value: WireProperty['value']): string {
  return typeof value === 'string' && parseProperty(value) === value && !/[\r\n]/.test(value)
    ? value
    : JSON.stringify(value);
}

export const hasKey = ({ key }: WireProperty, other: string): boolean => key.toLowerCase() === other.toLowerCase();

/** Sets one property in its place, or removes it. */
export function withProperty(
  properties: readonly WireProperty[],
  key: string,
  value: WireProperty['value'] | undefined,
): WireProperty[] {
  const replacement = value === undefined ? [] : [{ key, value }];
  if (!properties.some((each) => hasKey(each, key))) return [...properties, ...replacement];
  return properties.flatMap((each) => (hasKey(each, key) ? replacement : [each]));
}

export const filterOf = (properties: readonly WireProperty[]): string =>
  String(properties.find((each) => hasKey(each, WireConstants.WIREADMIN_FILTER))?.value ?? '');

export const withFilter = (properties: readonly WireProperty[], filter: string): WireProperty[] =>
  withProperty(properties, WireConstants.WIREADMIN_FILTER, filter.trim() || undefined);

export function formatRate(rate: number): string {
  if (rate >= 999_500) return `${(rate / 1e6).toFixed(1)}M/s`;
  return rate >= 1000 ? `${Number((rate / 1000).toPrecision(3))}k/s` : `${Number(rate.toFixed(rate < 10 ? 1 : 0))}/s`;
}
