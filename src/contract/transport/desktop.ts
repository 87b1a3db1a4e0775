// What the desktop's menus and the operating system ask of the console's page. None of it reaches a runtime.
import type { Failure } from '../declare';

/** The preload sends a message port over it, with the pages for the Go menu. */
export const REQUEST_CHANNEL = 'mortise:requests';
/** The global under which the preload offers its `TakeRequests` to the page. */
export const REQUEST_BRIDGE = 'mortiseRequests';

export type OpenedFile = { readonly name: string } & ({ readonly bytes: Uint8Array } | { readonly failure: Failure });

export type DesktopRequest =
  | { readonly type: 'install'; readonly files: readonly OpenedFile[] }
  | { readonly type: 'page'; readonly route: string }
  | { readonly type: 'palette' };

export interface MenuPage {
  readonly route: string;
  readonly title: string;
}

/** Files that are opened while nobody listens, as before sign-in, wait. The result ends the listening. */
export type TakeRequests = (pages: readonly MenuPage[], listener: (request: DesktopRequest) => void) => () => void;
