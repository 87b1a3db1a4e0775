import { Filter } from '../../../api/filter';
import type { FilterNode } from '../../../api/filter-syntax';
import { WireConstants } from '../../../api/wire';
import { checkFilter } from '../../ui/check-filter';

export interface Preset {
  readonly label: string;
  /** The filter, up to its number. */
  readonly test: string;
  /** What the operator's number is multiplied by. */
  readonly scale: number;
  readonly unit?: string;
}

export const PRESETS: readonly Preset[] = [
  { label: 'Changes of at least…', test: 'wirevalue.delta.absolute>=', scale: 1 },
  { label: 'Relative changes of…', test: 'wirevalue.delta.relative>=', scale: 0.01, unit: '%' },
  { label: 'At most one every…', test: 'wirevalue.elapsed>=', scale: 1000, unit: 's' },
  { label: 'Values of at least…', test: 'wirevalue.current>=', scale: 1 },
  { label: 'Values of at most…', test: 'wirevalue.current<=', scale: 1 },
];

const rounded = (value: number): number => Number(value.toPrecision(15));

export const filterFor = ({ test, scale }: Preset, amount: number): string => `(${test}${rounded(amount * scale)})`;

export function presetOf(filter: string): { preset: Preset; amount: number } | undefined {
  const [, test, number] = /^\((.+?=)(-?[\d.e+-]+)\)$/.exec(filter.trim()) ?? [];
  const preset = PRESETS.find((each) => each.test === test);
  return preset && Number.isFinite(Number(number))
    ? { preset, amount: rounded(Number(number) / preset.scale) }
    : undefined;
}

const ATTRIBUTES: readonly unknown[] = Object.values(WireConstants).filter((name) =>
  String(name).startsWith('wirevalue.'),
);

function attributesOf(node: FilterNode): string[] {
  if ('operands' in node) return node.operands.flatMap(attributesOf);
  return 'operand' in node ? attributesOf(node.operand) : [node.attribute];
}

/** Also catches a misspelt attribute, which would silently hold every value back. */
export function checkWireFilter(filter: string): string | undefined {
  if (!filter.trim()) return undefined;
  const problem = checkFilter(filter.trim());
  if (problem) return problem;
  const unknown = attributesOf(Filter.parse(filter.trim()).root).find(
    (name) => !ATTRIBUTES.includes(name.toLowerCase()),
  );
  return unknown && `A wire has no ${unknown}. Use ${ATTRIBUTES.join(', ')}.`;
}
