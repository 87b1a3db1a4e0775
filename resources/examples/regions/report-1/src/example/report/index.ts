export function report(readings: ReadonlyMap<string, string>): string {
  return `Report: ${[...readings].map(([point, value]) => `${point} is ${value}`).join(', ')}`;
}
