import { messageOf } from '../../../api/errors';

function textOf(value: unknown): string {
  try {
    if (value instanceof Error) return `${value.name}: ${value.message}`;
    const isData = Array.isArray(value) || (value instanceof Object && value.toString === Object.prototype.toString);
    if (!isData) return String(value);
    return JSON.stringify(value, (_, item: unknown) => (typeof item === 'bigint' ? String(item) : item)) ?? '';
  } catch {
    // Logging never throws, whatever it is given.
    return messageOf(value);
  }
}

function stackOf(value: unknown): string | undefined {
  try {
    return value instanceof Error ? (String(value.stack).match(/^ +at .*/gm) ?? []).join('\n') : undefined;
  } catch {
    return undefined;
  }
}

/** Fills in each `{}`. A backslash before one keeps it as it is, and two stand for a backslash. */
export function formatMessage(format: unknown, args: readonly unknown[]): { message: string; stack?: string } {
  let used = 0;
  const message = textOf(format).replace(/(\\{0,2})\{\}/g, (whole, escape: string) => {
    if (escape === '\\') return '{}';
    return used < args.length ? escape.slice(1) + textOf(args[used++]) : whole;
  });
  const stack = stackOf(args.length > 0 ? args.at(-1) : format);
  const unused = stack !== undefined && used < args.length;
  return { message: unused ? `${message}: ${textOf(args.at(-1))}` : message, stack: stack || undefined };
}
