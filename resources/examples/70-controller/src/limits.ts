import type { Unit } from '@example/units';
import type { Bundle } from 'mortise';

export interface Limit {
  readonly unit: Unit;
  readonly low: number;
  readonly high: number;
}

/** The limit of each point. `findEntries` gives the bundle's own files before its fragments', so a fragment's win. */
export function readLimits(bundle: Bundle): Map<string, Limit> {
  const files = bundle.findEntries('limits', '*.json');
  return new Map(files.flatMap((file) => Object.entries(JSON.parse(file.text()) as Record<string, Limit>)));
}
