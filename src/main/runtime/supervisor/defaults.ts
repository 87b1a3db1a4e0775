// Apart from their users, so that the CLI can read its flags before it loads those.
export const DEFAULT_WATCHDOG_MS = 10_000;
export const DEFAULT_MEMORY_MB = 2048;
