/** Each unit in terms of its dimension's base unit: base = value × scale + offset. */
const UNITS = {
  K: { dimension: 'temperature', scale: 1, offset: 0 },
  '°C': { dimension: 'temperature', scale: 1, offset: 273.15 },
  '°F': { dimension: 'temperature', scale: 5 / 9, offset: (459.67 * 5) / 9 },
  kPa: { dimension: 'pressure', scale: 1, offset: 0 },
  bar: { dimension: 'pressure', scale: 100, offset: 0 },
  '%': { dimension: 'ratio', scale: 0.01, offset: 0 },
} as const;

export type Unit = keyof typeof UNITS;

export interface Quantity {
  readonly value: number;
  readonly unit: Unit;
}

export function convert({ value, unit }: Quantity, target: Unit): Quantity {
  const [from, to] = [UNITS[unit], UNITS[target]];
  if (from.dimension !== to.dimension) throw new RangeError(`A value in ${unit} cannot be given in ${target}.`);
  return { value: (value * from.scale + from.offset - to.offset) / to.scale, unit: target };
}

export function format({ value, unit }: Quantity): string {
  return `${value.toFixed(1)} ${unit}`;
}
