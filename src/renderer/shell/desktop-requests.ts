import { CallError } from '../../contract/client';
import {
  type DesktopRequest,
  type OpenedFile,
  REQUEST_BRIDGE,
  type TakeRequests,
} from '../../contract/transport/desktop';
import type { LazySource } from '../install/sources';
import { openInstall } from '../install/store';
import { href } from '../state/address';
import { navigate } from '../state/route';
import { isLive, useSession } from '../state/session';
import { pages } from './pages';
import { setPaletteOpen } from './palette';

function sourceOf(file: OpenedFile): LazySource {
  return {
    name: file.name,
    read: () =>
      'bytes' in file ? Promise.resolve({ kind: 'file', ...file }) : Promise.reject(new CallError(file.failure)),
  };
}

/** A file that launched the desktop comes while the runtime is still booting. */
function whenLive(work: () => void): void {
  if (isLive(useSession.getState())) return work();
  const unsubscribe = useSession.subscribe((session) => {
    if (!isLive(session)) return;
    unsubscribe();
    work();
  });
}

function obey(request: DesktopRequest): void {
  if (request.type === 'install') whenLive(() => openInstall(request.files.map(sourceOf)));
  else if (request.type === 'page') navigate(href(request.route));
  else setPaletteOpen(true);
}

/** Obeys the desktop's menus, and takes the files that it is asked to open. A browser has neither. */
export function takeDesktopRequests(): (() => void) | undefined {
  const take = (window as { [REQUEST_BRIDGE]?: TakeRequests })[REQUEST_BRIDGE];
  return take?.(
    pages.map(({ route, title }) => ({ route, title })),
    obey,
  );
}
