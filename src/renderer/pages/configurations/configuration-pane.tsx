import { Download, Eye, EyeOff, Lock, LockOpen, Pencil, Plus, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { MASK } from '../../../api/config/typed';
import type { ConfigurationProperty, ConfigurationRow } from '../../../contract/configurations';
import { href } from '../../state/address';
import { labelOf } from '../../state/bundles';
import { client } from '../../state/client';
import { showItem } from '../../state/route';
import { Button, IconButton } from '../../ui/button';
import { KeyValues, List, Section } from '../../ui/content';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { confirm } from '../../ui/dialog';
import { BundleLink, ObjectLink } from '../../ui/links';
import { isList, TYPE_LABELS } from '../../ui/property-drafts';
import { PropertyList } from '../../ui/property-list';
import { attempt } from '../../ui/toast';
import styles from './configurations.module.css';
import { openEditor } from './editor';
import { RowState, TargetState } from './status';
import { useConfiguration, useConfigurations } from './store';
import { openExport } from './transfer';

async function remove({ pid, revision, targets }: ConfigurationRow): Promise<void> {
  const users = targets.filter(({ state }) => state !== 'denied' && state !== 'overridden');
  const names = [...new Set(users.map(({ bundleId }) => labelOf(bundleId)))].join(', ');
  const body = `${names ? `It is taken from ${names} at once.` : 'No bundle uses it now.'} Its values cannot be brought back.`;
  if (await confirm({ title: `Delete ${pid}?`, body, action: 'Delete', danger: true }))
    await attempt(`Could not delete ${pid}`, client.call('configurations.delete', { pid, revision }));
}

function Actions({ row }: { row: ConfigurationRow }): ReactNode {
  const { pid, kind, readOnly } = row;
  if (kind !== 'configuration')
    return (
      <Button needs="configurations.save" variant="primary" icon={Plus} onClick={() => openEditor(row)}>
        {kind === 'factory' ? 'Add a configuration…' : 'Configure…'}
      </Button>
    );
  const toggle = (): void =>
    void attempt(`Could not change ${pid}`, client.call('configurations.setReadOnly', { pid, readOnly: !readOnly }));
  return (
    <>
      <Button
        needs="configurations.save"
        variant="primary"
        icon={Pencil}
        disabled={readOnly}
        onClick={() => openEditor(row)}
      >
        Edit…
      </Button>
      <Button needs="configurations.setReadOnly" icon={readOnly ? LockOpen : Lock} onClick={toggle}>
        {readOnly ? 'Unlock' : 'Lock'}
      </Button>
      <IconButton label="Export this configuration" icon={Download} onClick={() => openExport([pid])} />
      <IconButton
        needs="configurations.delete"
        label="Delete"
        icon={Trash2}
        disabled={readOnly}
        onClick={() => void remove(row)}
      />
    </>
  );
}

function Properties({ row: { pid, properties } }: { row: ConfigurationRow }): ReactNode {
  const [revealed, setRevealed] = useState<ConfigurationProperty[]>();
  const toggle = async (): Promise<void> =>
    setRevealed(
      revealed ? undefined : await attempt('Could not show the secrets', client.call('configurations.reveal', { pid })),
    );
  const items = (revealed ?? properties).map((each) => ({
    key: each.key,
    value: [each.text ?? MASK].flat().join('\n'),
    type: TYPE_LABELS[each.type] + (isList(each) ? ' list' : ''),
  }));
  return (
    <Section title="Properties" count={items.length}>
      <PropertyList items={items} />
      {properties.some(({ text }) => text === undefined) && (
        <Button
          needs="configurations.reveal"
          variant="ghost"
          icon={revealed ? EyeOff : Eye}
          onClick={() => void toggle()}
        >
          {revealed ? 'Hide secrets' : 'Show secrets'}
        </Button>
      )}
    </Section>
  );
}

function Targets({ row: { kind, targets } }: { row: ConfigurationRow }): ReactNode {
  return (
    <Section title={kind === 'configuration' ? 'Targets' : 'Asked for by'} count={targets.length}>
      {targets.length === 0 && <p className="muted">No running service has this PID. It is delivered once one does.</p>}
      <List items={targets}>
        {({ bundleId, serviceId, state, problem }) => (
          <>
            <div className="row">
              <BundleLink id={bundleId} />
              <ObjectLink to={href('services', serviceId)}>{`#${serviceId}`}</ObjectLink>
              <span className="spacer" />
              {(kind === 'configuration' || problem) && <TargetState state={state} />}
            </div>
            {problem && <p className={styles.problem}>{problem}</p>}
          </>
        )}
      </List>
    </Section>
  );
}

function Instances({ pid }: { pid: string }): ReactNode {
  const instances = useConfigurations(({ rows }) => rows).filter(({ factoryPid }) => factoryPid === pid);
  return (
    <Section title="Configurations" count={instances.length}>
      {instances.length === 0 && <p className="muted">The factory makes one instance for each that you add.</p>}
      <List items={instances}>
        {(each) => <ObjectLink to={href('configurations', each.pid)}>{each.pid}</ObjectLink>}
      </List>
    </Section>
  );
}

function Facts({ row }: { row: ConfigurationRow }): ReactNode {
  const { factoryPid, location, learned, changeCount, readOnly } = row;
  return (
    <KeyValues
      items={[
        ['Factory', factoryPid && <ObjectLink to={href('configurations', factoryPid)}>{factoryPid}</ObjectLink>],
        ['Location', location ? `${location}${learned ? ' (learned)' : ''}` : 'The first bundle that asks for it'],
        ['Changes', `${changeCount}${readOnly ? ', and now read-only' : ''}`],
      ]}
    />
  );
}

export function ConfigurationPane({ pid }: { pid: string }): ReactNode {
  const row = useConfiguration(pid);
  const isStored = row?.kind === 'configuration';
  return (
    <DetailPane
      label="Configuration"
      title={pid}
      subtitle={row && <RowState row={row} />}
      actions={row && <Actions row={row} />}
      onClose={() => showItem(undefined)}
    >
      <PaneBody>
        {!row && <p className="muted">There is no such configuration, and no running service asks for one.</p>}
        {isStored && <Facts row={row} />}
        {row && <Targets row={row} />}
        {isStored && <Properties key={row.revision} row={row} />}
        {row?.kind === 'factory' && <Instances pid={pid} />}
      </PaneBody>
    </DetailPane>
  );
}
