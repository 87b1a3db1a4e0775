/** The only IPC channel. The preload sends a message port over it, which then carries one link. */
export const DIAL_CHANNEL = 'mortise:dial';
