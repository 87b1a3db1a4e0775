import { Trash2, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { DeploymentRecord, PackageRow } from '../../../contract/deployments';
import { href } from '../../state/address';
import { useBundle } from '../../state/bundles';
import { showItem, useParam } from '../../state/route';
import { Badge } from '../../ui/badge';
import { Button } from '../../ui/button';
import { Disclosure, KeyValues, List, Section } from '../../ui/content';
import { DetailPane } from '../../ui/detail-pane';
import { BundleLink, BundleState, ObjectLink } from '../../ui/links';
import { Tabs } from '../../ui/tabs';
import { formatBytes } from '../../ui/text';
import { review } from './actions';
import styles from './deployments.module.css';
import { HistoryList } from './history';
import { PackageIcon, Signers } from './parts';

type Item = PackageRow['resources'][number]['items'][number];

function addressOf({ noun, key }: Item): string {
  if (noun === 'threshold') return href('alerts', undefined, { view: 'thresholds', q: key });
  return href(noun === 'dashboard' ? 'monitoring' : `${noun}s`, key);
}

function BundleLine({ bundle }: { bundle: PackageRow['bundles'][number] }): ReactNode {
  const { id, symbolicName, version, customizer } = bundle;
  const installed = useBundle(id);
  return (
    <div className="row">
      <BundleLink id={id ?? -1} label={symbolicName} version={version} />
      {customizer && <Badge>customizer</Badge>}
      {installed && installed.version !== version && <Badge tone="warning">now {installed.version}</Badge>}
      <span className="spacer" />
      {installed ? <BundleState state={installed.state} /> : <Badge tone="warning">uninstalled by hand</Badge>}
    </div>
  );
}

function ResourceLines({
  resource: { path, size, processor, items },
}: {
  resource: PackageRow['resources'][number];
}): ReactNode {
  return (
    <div className={styles.record}>
      <div className={styles.line}>
        <span className="wrap spacer">{path}</span>
        <span className="muted wrap">{processor ?? 'not processed'}</span>
        <span className="muted numeric">{formatBytes(size)}</span>
      </div>
      {items.length > 0 && (
        <div className={styles.items}>
          <List items={items} limit={10} variant="plain">
            {(item) => (
              <span className="row">
                <span className="muted">{item.noun}</span>
                <ObjectLink to={addressOf(item)}>{item.key}</ObjectLink>
                {item.edited && <Badge tone="warning">edited</Badge>}
              </span>
            )}
          </List>
        </div>
      )}
    </div>
  );
}

function Overview({ row }: { row: PackageRow }): ReactNode {
  const { description, name, version, previous, region, signers, bundles, headers } = row;
  return (
    <>
      {description && <p className="wrap">{description}</p>}
      <KeyValues
        items={[
          ['Symbolic name', name],
          ['Version', version],
          ['Previous version', previous],
          ['Signer', <Signers signers={signers} />],
          ['Region', region && <ObjectLink to={href('regions', region)}>{region}</ObjectLink>],
        ]}
      />
      <Section title="Bundles" count={bundles.length}>
        <List items={bundles}>{(bundle) => <BundleLine bundle={bundle} />}</List>
      </Section>
      <Disclosure summary="Manifest headers">
        <KeyValues stacked items={headers.map((header) => [header.name, header.value] as const)} />
      </Disclosure>
    </>
  );
}

export function PackagePane({ row, records }: { row: PackageRow; records: readonly DeploymentRecord[] }): ReactNode {
  const [tab, setTab] = useParam('tab', 'overview');
  const { name, title, icon, previous, resources } = row;
  const resourceList =
    resources.length === 0 ? (
      <p className="muted">The package holds only bundles.</p>
    ) : (
      <List items={resources}>{(resource) => <ResourceLines resource={resource} />}</List>
    );
  const tabs = [
    { value: 'overview', label: 'Overview', content: <Overview row={row} /> },
    { value: 'resources', label: 'Resources', count: resources.length, content: resourceList },
    { value: 'history', label: 'History', count: records.length, content: <HistoryList records={records} /> },
  ];
  const actions = (
    <>
      {previous && (
        <Button needs="deployments.install" icon={Undo2} onClick={() => review({ kind: 'previous', name })}>
          Go back to {previous}…
        </Button>
      )}
      <Button needs="deployments.uninstall" icon={Trash2} onClick={() => review({ kind: 'uninstall', name })}>
        Uninstall…
      </Button>
    </>
  );
  const heading = (
    <span className="row">
      <PackageIcon icon={icon} /> {title ?? name}
    </span>
  );
  return (
    <DetailPane label="Package" title={heading} actions={actions} defaultShare={52} onClose={() => showItem(undefined)}>
      <Tabs label="Details of the package" tabs={tabs} value={tab} onChange={setTab} />
    </DetailPane>
  );
}
