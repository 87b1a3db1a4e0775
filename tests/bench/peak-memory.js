// Preloaded into a measured process.
import { readFileSync, writeSync } from 'node:fs';

/** Linux carries `maxRSS` over from the parent, so its own count is read where there is one. */
function peakKb() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
}

process.on('exit', () => writeSync(3, JSON.stringify({ peakMb: peakKb() / 1024 })));
