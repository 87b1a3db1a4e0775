import { SearchX } from 'lucide-react';
import { type ReactNode, Suspense, useEffect } from 'react';
import { Installer } from '../install/installer';
import { href } from '../state/address';
import { useFleet } from '../state/fleet';
import { navigate, useRoute } from '../state/route';
import { isLive, useSession } from '../state/session';
import { Terminal } from '../terminal/terminal';
import { DialogHost } from '../ui/dialog';
import { EmptyState, Loading } from '../ui/feedback';
import { Toaster } from '../ui/toast';
import { takeDesktopRequests } from './desktop-requests';
import { PageBoundary } from './page-boundary';
import { pages } from './pages';
import { Palette, setPaletteOpen, usePaletteOpen } from './palette';
import { OutageNotice, StatusBar } from './runtime-status';
import styles from './shell.module.css';
import { Sidebar } from './sidebar';
import { useRuntimeName } from './switcher';

function onShortcut(event: KeyboardEvent): void {
  if (event.key.toLowerCase() === 'k' && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    setPaletteOpen(!usePaletteOpen.getState());
  } else if (event.key === '/' && !(event.target as Element).closest('input, textarea, select, [role=dialog]')) {
    event.preventDefault();
    document.querySelector<HTMLElement>('main input[type=search]')?.focus();
  }
}

export function App(): ReactNode {
  const route = useRoute(({ page }) => page);
  const runtimeLive = useSession(isLive);
  const hostLive = useFleet(({ live }) => live);
  const name = useRuntimeName();
  const paletteOpen = usePaletteOpen();
  const page = route ? pages.find((each) => each.route === route) : pages[0];
  const live = page?.group === 'Host' ? hostLive : runtimeLive;

  useEffect(() => {
    addEventListener('keydown', onShortcut);
    return () => removeEventListener('keydown', onShortcut);
  }, []);
  useEffect(takeDesktopRequests, []);
  useEffect(() => {
    document.title = [page?.title, name, 'Mortise'].filter(Boolean).join(' · ');
    if (page && !route) navigate(href(page.route), 'replace');
  }, [page, route, name]);

  return (
    <div className={styles.shell} data-live={live}>
      <button type="button" className={styles.skip} onClick={() => document.querySelector('main')?.focus()}>
        Skip to the page
      </button>
      <Sidebar current={page} />
      <main tabIndex={-1} className={styles.main}>
        <div className={styles.outage}>
          <OutageNotice />
        </div>
        <div className={styles.page}>
          <PageBoundary key={page?.route}>
            <Suspense fallback={<Loading />}>
              {page ? (
                <page.component />
              ) : (
                <EmptyState icon={SearchX} title="There is no such page">
                  Choose one in the sidebar.
                </EmptyState>
              )}
            </Suspense>
          </PageBoundary>
        </div>
        <Terminal />
      </main>
      <StatusBar />
      {paletteOpen && <Palette />}
      <Installer />
      <DialogHost />
      <Toaster />
    </div>
  );
}
