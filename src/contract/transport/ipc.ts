import type { LinkState } from '../client';
import type { HostMessage } from './link';

/** The only IPC channel. The preload sends a message port over it, which then carries one link. */
export const DIAL_CHANNEL = 'mortise:dial';

export type PortMessage = HostMessage | { readonly type: 'state'; readonly state: LinkState };
