import { closest, distance } from 'fastest-levenshtein';

/** Shows control characters as escapes, so that a bundle's text cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** Aligned columns, with numbers to the right. */
export function table(rows: readonly (readonly (string | number)[])[], indent = ''): string {
  const widths: number[] = [];
  for (const row of rows)
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, String(cell).length)));
  const pad = (cell: string | number, column: number): string =>
    typeof rows.at(-1)?.[column] === 'number'
      ? String(cell).padStart(widths[column] ?? 0)
      : String(cell).padEnd(widths[column] ?? 0);
  return rows.map((row) => indent + row.map(pad).join('  ').trimEnd()).join('\n');
}

/** A table under its headings, or `none` if it has no rows. */
export function listing(headings: readonly string[], rows: Parameters<typeof table>[0], none: string): string {
  return rows.length > 0 ? table([headings, ...rows]) : none;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** The name that was probably meant, if one is close. */
export function nearest(typed: string, names: readonly string[]): string | undefined {
  const name = names.length > 0 ? closest(typed, names) : undefined;
  return name !== undefined && distance(typed, name) <= Math.max(1, typed.length / 3) ? name : undefined;
}

/** `Did you mean x? `, or nothing if no name is close. */
export function didYouMean(typed: string, names: readonly string[]): string {
  const name = nearest(typed, names);
  return name === undefined ? '' : `Did you mean ${name}? `;
}
