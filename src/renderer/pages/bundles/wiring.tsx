import { type ReactNode, useState } from 'react';
import { Namespace } from '../../../api/namespaces';
import type { BundleDetail, BundleRow, WireEnd } from '../../../contract/bundles';
import { Badge } from '../../ui/badge';
import { Disclosure, List, Section } from '../../ui/content';
import { SearchInput } from '../../ui/inputs';
import { WireEndLink } from '../../ui/links';
import { count, searchFor } from '../../ui/text';
import { namespaceWord } from '../../ui/wiring-text';
import styles from './bundles.module.css';

interface Named {
  namespace: string;
  name: string;
}

const SEARCHED_FROM = 10;

interface GroupsProps<T> {
  items: readonly T[];
  noun: string;
  /** The heading for what is not a package. */
  others: string;
  children: (item: T) => ReactNode;
}

function Groups<T extends Named>({ items, noun, others, children }: GroupsProps<T>): ReactNode {
  const [search, setSearch] = useState('');
  const matches = searchFor(search);
  const found = items.filter(({ namespace, name }) => matches(`${namespaceWord(namespace)} ${name}`));
  const groups = [
    ['Packages', found.filter(({ namespace }) => namespace === Namespace.PACKAGE)],
    [others, found.filter(({ namespace }) => namespace !== Namespace.PACKAGE)],
  ] as const;
  return (
    <>
      {items.length >= SEARCHED_FROM && (
        <div className="row">
          <SearchInput label={`Search ${noun}`} value={search} onChange={setSearch} />
        </div>
      )}
      {found.length === 0 && <p className="muted">{items.length === 0 ? `It has no ${noun}.` : `No ${noun} match.`}</p>}
      {groups.map(
        ([title, members]) =>
          members.length > 0 && (
            <Section key={title} title={title} count={members.length}>
              <List items={members}>{children}</List>
            </Section>
          ),
      )}
    </>
  );
}

function Heading({ of, version, children }: { of: Named; version?: string; children?: ReactNode }): ReactNode {
  return (
    <div className={styles.heading}>
      {of.namespace !== Namespace.PACKAGE && <Badge>{namespaceWord(of.namespace)}</Badge>}
      <code className="wrap">{of.name}</code>
      {version && <code className="muted wrap">{version}</code>}
      {children}
    </div>
  );
}

function Ends({
  word,
  ends,
}: {
  word: string;
  ends: readonly (WireEnd & { capabilityVersion?: string })[];
}): ReactNode {
  return (
    <div className={styles.ends}>
      <span className="muted">{word}</span>
      <List items={ends} limit={3} variant="plain">
        {(end) => (
          <div className="row">
            <WireEndLink end={end} />
            {end.capabilityVersion && end.capabilityVersion !== end.version && (
              <span className={styles.offered}>as {end.capabilityVersion}</span>
            )}
          </div>
        )}
      </List>
    </div>
  );
}

export function Imports({
  bundle,
  requirements,
}: { bundle: BundleRow } & Pick<BundleDetail, 'requirements'>): ReactNode {
  return (
    <>
      {bundle.state === 'INSTALLED' && requirements.length > 0 && (
        <p className="muted">A bundle has no wires until it resolves. The overview says what it lacks.</p>
      )}
      <Groups items={requirements} noun="imports" others="Bundles and capabilities">
        {(requirement) => (
          <>
            <Heading of={requirement} version={requirement.range}>
              {requirement.resolution !== 'mandatory' && <Badge>{requirement.resolution}</Badge>}
            </Heading>
            {requirement.providers.length > 0 ? (
              <Ends word="from" ends={requirement.providers} />
            ) : (
              bundle.state !== 'INSTALLED' && <p className={`${styles.ends} muted`}>not wired</p>
            )}
          </>
        )}
      </Groups>
    </>
  );
}

export function Exports({ capabilities }: Pick<BundleDetail, 'capabilities'>): ReactNode {
  return (
    <Groups items={capabilities} noun="exports" others="Other capabilities">
      {(capability) => (
        <>
          <Heading of={capability} version={capability.version}>
            {capability.substituted && (
              <Badge title="The bundle imports this package from another instead.">substituted</Badge>
            )}
          </Heading>
          {capability.users.length > 0 && <Ends word="used by" ends={capability.users} />}
          {capability.uses.length > 0 && (
            <Disclosure summary={`uses ${count(capability.uses.length, 'package')}`}>
              <pre className="muted wrap">{capability.uses.join('\n')}</pre>
            </Disclosure>
          )}
        </>
      )}
    </Groups>
  );
}
