const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** One Ctrl+C arrives several times: from the terminal, and from each wrapper that forwards it. */
const ECHO_MS = 1000;

/** Calls `stop` at the first signal. A later one ends the process at once, which the storage survives. */
export function onStopSignal(stop: () => void): void {
  let firstAt: number | undefined;
  for (const signal of SIGNALS) {
    process.on(signal, () => {
      if (firstAt === undefined) {
        firstAt = performance.now();
        stop();
      } else if (performance.now() - firstAt > ECHO_MS) {
        process.kill(process.pid, 'SIGKILL');
      }
    });
  }
}
