import { Search } from 'lucide-react';
import type { ReactNode } from 'react';
import { href } from '../state/address';
import { Badge } from '../ui/badge';
import { formatNumber } from '../ui/text';
import { GROUPS, type PageBadge, type PageDescriptor, pages } from './pages';
import { PALETTE_KEYS, setPaletteOpen } from './palette';
import styles from './sidebar.module.css';
import { Switcher } from './switcher';

function Count({ useBadge }: { useBadge: () => PageBadge | undefined }): ReactNode {
  const badge = useBadge();
  if (!badge?.count) return null;
  const text = formatNumber(badge.count);
  return (
    <span className={styles.count} title={`${text} ${badge.meaning}`}>
      {badge.tone ? <Badge tone={badge.tone}>{text}</Badge> : text}
      <span className="visually-hidden"> {badge.meaning}</span>
    </span>
  );
}

export function Sidebar({ current }: { current: PageDescriptor | undefined }): ReactNode {
  return (
    <nav aria-label="Pages" className={styles.sidebar}>
      <Switcher />
      <button type="button" className={styles.search} onClick={() => setPaletteOpen(true)}>
        <Search aria-hidden /> Search <kbd>{PALETTE_KEYS}</kbd>
      </button>
      {GROUPS.filter((group) => pages.some((page) => page.group === group)).map((group) => (
        <div key={group} role="group" aria-label={group} className={group === 'Host' ? styles.host : undefined}>
          {group !== 'Host' && (
            <div aria-hidden className={styles.group}>
              {group}
            </div>
          )}
          {pages
            .filter((page) => page.group === group)
            .map((page) => (
              <a
                key={page.route}
                href={href(page.route)}
                aria-current={page === current ? 'page' : undefined}
                className={styles.link}
              >
                <page.icon aria-hidden />
                {page.title} {page.useBadge && <Count useBadge={page.useBadge} />}
              </a>
            ))}
        </div>
      ))}
    </nav>
  );
}
