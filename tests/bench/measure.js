import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const BIN = fileURLToPath(new URL('../../bin/mortise.js', import.meta.url));
const PEAK_MEMORY = new URL('peak-memory.js', import.meta.url).href;

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Runs a command that prints JSON, and adds `wallMs` and whatever JSON it writes to descriptor 3.
 * Without an answer it gives `{ failure }`, with `timedOut` where that is why.
 */
export function runOnce(command, args, timeoutMs) {
  const start = performance.now();
  const { error, output, stdout, stderr, status } = spawnSync(command, args, {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    timeout: timeoutMs,
    killSignal: 'SIGKILL',
    maxBuffer: 1 << 30,
  });
  const wallMs = performance.now() - start;
  if (error?.code === 'ETIMEDOUT') return { failure: `no answer in ${timeoutMs / 1000} s`, timedOut: true };
  try {
    return { ...JSON.parse(stdout), ...JSON.parse(String(output[3]) || '{}'), wallMs };
  } catch {
    return { failure: error?.message ?? (String(stderr).split('\n')[0] || `exit ${status} without an answer`) };
  }
}

/** The median of each number that `once` gives. The first failure ends it, so a timeout is paid once. */
export function medianOf(rounds, once) {
  const results = [];
  while (results.length < rounds) {
    const result = once();
    if (result.failure) return result;
    results.push(result);
  }
  const numbers = Object.keys(results[0]).filter((key) => typeof results[0][key] === 'number');
  return Object.fromEntries(numbers.map((key) => [key, median(results.map((result) => result[key]))]));
}

/** Runs `mortise ARGS`, which must print JSON, and adds `wallMs` and `peakMb`. */
export function runMortise(args, timeoutMs) {
  return runOnce(process.execPath, ['--import', PEAK_MEMORY, BIN, ...args], timeoutMs);
}
