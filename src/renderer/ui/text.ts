const numbers = new Intl.NumberFormat('en');
const collator = new Intl.Collator('en', { numeric: true });

export const formatNumber = (value: number): string => numbers.format(value);

export const count = (amount: number, one: string, many = `${one}s`): string =>
  `${formatNumber(amount)} ${amount === 1 ? one : many}`;

export function formatBytes(size: number): string {
  if (size < 1000) return `${size} B`;
  return size < 999_950 ? `${(size / 1e3).toFixed(1)} kB` : `${(size / 1e6).toFixed(1)} MB`;
}

const pad = (value: number, width = 2): string => String(value).padStart(width, '0');

/** Local time of day, to the millisecond. */
export function formatTime(time: number): string {
  const at = new Date(time);
  return `${pad(at.getHours())}:${pad(at.getMinutes())}:${pad(at.getSeconds())}.${pad(at.getMilliseconds(), 3)}`;
}

export function formatDateTime(time: number): string {
  const at = new Date(time);
  return `${at.getFullYear()}-${pad(at.getMonth() + 1)}-${pad(at.getDate())} ${formatTime(time).slice(0, 8)}`;
}

export const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase();

/** Runs of digits compare as numbers, so `1.10` follows `1.9`. */
export const compareText = (a: string, b: string): number => collator.compare(a, b);

/** A test for texts that hold every word of the search, in any case and order. */
export function searchFor(search: string): (text: string) => boolean {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return () => true;
  return (text) => {
    const lower = text.toLowerCase();
    return words.every((word) => lower.includes(word));
  };
}

export const classes = (...names: (string | false | undefined)[]): string => names.filter(Boolean).join(' ');

/** A service's name without its package. */
export const simpleName = (name: string): string => name.slice(name.lastIndexOf('.') + 1) || name;
