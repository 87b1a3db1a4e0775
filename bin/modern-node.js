import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

export const NODE_MAJOR = 24;
export const nodeMajor = Number.parseInt(process.versions.node);

/** A Node that can run all of Mortise: this one, or else that of the optional dependency `node`. */
export function findModernNode() {
  if (nodeMajor >= NODE_MAJOR) return process.execPath;
  try {
    const folder = dirname(createRequire(import.meta.url).resolve('node/package.json'));
    return ['node.exe', 'node'].map((name) => join(folder, 'bin', name)).find(existsSync);
  } catch {
    return undefined;
  }
}
