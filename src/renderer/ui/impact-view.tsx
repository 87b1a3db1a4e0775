import { ArrowRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { WireEnd } from '../../contract/bundles';
import type { Impact } from '../../contract/diagnosis';
import { Badge, type Tone } from './badge';
import { Disclosure, List } from './content';
import { Notice } from './feedback';
import styles from './impact-view.module.css';
import { BundleLink } from './links';
import { count } from './text';
import { wireName } from './wiring-text';

type Named = Impact['restarted'][number];

interface GroupProps<T> {
  tone: Tone;
  verb: string;
  bundles: readonly T[];
  note?: (bundle: T) => ReactNode;
}

function Group<T extends Named>({ tone, verb, bundles, note }: GroupProps<T>): ReactNode {
  if (bundles.length === 0) return null;
  const title = `${count(bundles.length, 'bundle')} will ${verb}`;
  return (
    <section aria-label={title} className={styles.group} data-tone={tone}>
      <h3>{title}</h3>
      <List items={bundles} limit={4} variant="plain">
        {(bundle) => (
          <>
            <BundleLink id={bundle.id} label={bundle.label} version={bundle.version} /> {note?.(bundle)}
          </>
        )}
      </List>
    </section>
  );
}

const endText = (end: WireEnd | undefined): string => (end ? `${end.label} ${end.version}` : 'no provider');

function Changes({ changes }: Pick<Impact['rewired'][number], 'changes'>): ReactNode {
  return (
    <Disclosure summary={count(changes.length, 'wire changes', 'wires change')}>
      <List items={changes} limit={10} variant="plain">
        {(change) => (
          <div className={styles.note}>
            <code>{wireName(change)}</code> {endText(change.from)} <ArrowRight role="img" aria-label="to" />{' '}
            {endText(change.to)}
          </div>
        )}
      </List>
    </Disclosure>
  );
}

/** On the bundles that stay. */
export const hasImpact = ({ restarted, rewired, broken, mended }: Impact): boolean =>
  [restarted, rewired, broken, mended].some((bundles) => bundles.length > 0);

/** The worst of it in a sentence, for where the whole may be scrolled out of view. */
export function ImpactSummary({ impact: { broken, restarted } }: { impact: Impact }): ReactNode {
  if (broken.length > 0)
    return <strong className={styles.alarm}>It breaks {count(broken.length, 'installed bundle')}.</strong>;
  return restarted.length > 0 && <strong>It restarts {count(restarted.length, 'bundle')}.</strong>;
}

/** What a change would do to the installed bundles, the worst first. */
export function ImpactView({ impact }: { impact: Impact }): ReactNode {
  return (
    <div className="stack">
      {!hasImpact(impact) && <Notice tone="success">No other bundle is affected.</Notice>}
      <Group
        tone="danger"
        verb="stop resolving"
        bundles={impact.broken}
        note={({ reason, running }) => (
          <>
            {running && <Badge tone="danger">running now</Badge>}
            <p className={styles.note}>{reason}</p>
          </>
        )}
      />
      <Group tone="warning" verb="restart" bundles={impact.restarted} />
      <Group
        tone="accent"
        verb="be rewired"
        bundles={impact.rewired}
        note={({ changes }) => <Changes changes={changes} />}
      />
      <Group tone="success" verb="now resolve" bundles={impact.mended} />
      <Group
        tone="neutral"
        verb={`lose what was granted to ${impact.revoked?.length === 1 ? 'it' : 'them'}`}
        bundles={impact.revoked ?? []}
        note={({ permissions }) => (
          <List items={permissions} limit={4} variant="plain">
            {(text) => <span className={styles.note}>{text}</span>}
          </List>
        )}
      />
    </div>
  );
}
