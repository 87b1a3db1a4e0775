/** Unlike version 1, it writes for machines. */
export function report(readings: ReadonlyMap<string, string>): string {
  return JSON.stringify({ report: Object.fromEntries(readings) });
}
