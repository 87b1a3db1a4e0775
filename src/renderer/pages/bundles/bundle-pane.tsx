import { type ReactNode, useMemo } from 'react';
import type { BundleDetail, BundleRow } from '../../../contract/bundles';
import { useBundle } from '../../state/bundles';
import { showItem, useParam } from '../../state/route';
import { useServices } from '../../state/services';
import { useQuery } from '../../state/use-query';
import { Badge } from '../../ui/badge';
import { KeyValues, List, Section } from '../../ui/content';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { Loaded } from '../../ui/feedback';
import { BundleState, ServiceLink } from '../../ui/links';
import { Tabs } from '../../ui/tabs';
import { useDenials } from '../denials/store';
import { BundleActions } from './bundle-actions';
import styles from './bundles.module.css';
import { splitClauses } from './clauses';
import { Entries } from './entries';
import { Overview } from './overview';
import { Security } from './security';
import { Exports, Imports } from './wiring';

function Clauses({ clauses }: { clauses: string[] }): ReactNode {
  if (clauses.length === 1) return <code>{clauses[0]}</code>;
  return clauses.map((clause, index) => (
    <code key={index} className={styles.clause}>
      {clause}
    </code>
  ));
}

function Headers({ headers }: Pick<BundleDetail, 'headers'>): ReactNode {
  const items = headers.map(
    ({ name, value }) => [name, <Clauses key={name} clauses={splitClauses(name, value)} />] as const,
  );
  return <KeyValues stacked items={items} />;
}

function ServiceList({ title, ids }: { title: string; ids: number[] }): ReactNode {
  return (
    <Section title={title} count={ids.length}>
      {ids.length > 0 ? <List items={ids}>{(id) => <ServiceLink id={id} />}</List> : <p className="muted">None.</p>}
    </Section>
  );
}

function BundleTabs({ bundle }: { bundle: BundleRow }): ReactNode {
  const { id } = bundle;
  const [tab, setTab] = useParam('tab', 'overview');
  const detail = useQuery('bundles.detail', { id }, bundle);
  const services = useServices(({ rows }) => rows);
  const [registered, used] = useMemo(
    () => [
      services.filter(({ bundleId }) => bundleId === id).map((service) => service.id),
      services.filter(({ users }) => users.includes(id)).map((service) => service.id),
    ],
    [services, id],
  );
  const denials = useDenials(({ rows }) => rows).filter((denial) => denial.bundle.id === id);
  const loaded = (render: (data: BundleDetail) => ReactNode): ReactNode => (
    <Loaded key={id} query={detail}>
      {render}
    </Loaded>
  );
  const serviceLists = (
    <>
      <ServiceList title="Registered" ids={registered} />
      <ServiceList title="In use" ids={used} />
    </>
  );
  return (
    <Tabs
      label="About the bundle"
      value={tab}
      onChange={setTab}
      tabs={[
        {
          value: 'overview',
          label: 'Overview',
          content: <Overview key={id} bundle={bundle} detail={detail.data} />,
        },
        { value: 'headers', label: 'Headers', content: loaded(({ headers }) => <Headers headers={headers} />) },
        {
          value: 'imports',
          label: 'Imports',
          count: detail.latest?.requirements.length,
          content: loaded(({ requirements }) => <Imports bundle={bundle} requirements={requirements} />),
        },
        {
          value: 'exports',
          label: 'Exports',
          count: detail.latest?.capabilities.length,
          content: loaded(({ capabilities }) => <Exports capabilities={capabilities} />),
        },
        { value: 'services', label: 'Services', count: registered.length + used.length, content: serviceLists },
        {
          value: 'security',
          label: 'Security',
          count: denials.length,
          content: <Security key={`${id} ${bundle.lastModified}`} bundle={bundle} denials={denials} />,
        },
        { value: 'entries', label: 'Entries', content: <Entries key={id} bundle={bundle} /> },
      ]}
    />
  );
}

export function BundlePane({ id }: { id: number }): ReactNode {
  const bundle = useBundle(id);
  return (
    <DetailPane
      label="Bundle"
      defaultShare={56}
      title={bundle?.label ?? `Bundle ${id}`}
      subtitle={
        bundle && (
          <>
            <BundleState state={bundle.state} />
            <span className="truncate">{bundle.version}</span>
            {bundle.failure?.code === 'QUARANTINED' && <Badge tone="danger">Quarantined</Badge>}
          </>
        )
      }
      actions={bundle && <BundleActions bundle={bundle} />}
      onClose={() => showItem(undefined)}
    >
      {bundle ? (
        <BundleTabs bundle={bundle} />
      ) : (
        <PaneBody>
          <p className="muted">No bundle with this id is installed.</p>
        </PaneBody>
      )}
    </DetailPane>
  );
}
