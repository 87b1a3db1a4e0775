import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const fromHere = createRequire(import.meta.url);

/**
 * The source of npm's portable `events` or `buffer`, or of what the latter requires. Each bundle runs its own copy,
 * which it may subclass and patch. Node's Buffer would show a bundle the pool that it shares with the host.
 */
export function readVendored(name: string): string {
  const isOwn = name === 'events' || name === 'buffer';
  // The slash asks for the package and not for Node's module.
  const path = isOwn ? fromHere.resolve(`${name}/`) : createRequire(fromHere.resolve('buffer/')).resolve(name);
  return readFileSync(path, 'utf8');
}
