import type { LucideIcon } from 'lucide-react';
import type { ComponentType } from 'react';
import type { Tone } from '../ui/badge';
import type { Choice } from '../ui/chooser';

/** The sidebar's groups, in order. One with no page is not shown. The pages of `Host` are not about the shown runtime. */
export const GROUPS = ['Runtime', 'Observe', 'Configure', 'Security', 'Host'] as const;

export interface PageBadge {
  count: number;
  /** Follows the count for screen readers, and as a tooltip: `root causes`. */
  meaning: string;
  tone?: Tone;
}

/** The default export of `pages/NAME/page.ts`. */
export interface PageDescriptor {
  /** The first segment of its address. */
  route: string;
  title: string;
  icon: LucideIcon;
  group: (typeof GROUPS)[number];
  order: number;
  /** Made with `lazy`, so that its code loads when it is first shown. */
  component: ComponentType;
  /** A hook. */
  useBadge?: () => PageBadge | undefined;
  /** What it adds to the palette. Called each time that opens. */
  commands?: () => Choice[];
  /** Called once, before the first render: the place to start the page's stores. */
  start?: () => void;
}

const found = import.meta.glob<PageDescriptor>('../pages/*/page.{ts,tsx}', { eager: true, import: 'default' });

export const pages: readonly PageDescriptor[] = Object.values(found).sort(
  (a, b) => GROUPS.indexOf(a.group) - GROUPS.indexOf(b.group) || a.order - b.order,
);
