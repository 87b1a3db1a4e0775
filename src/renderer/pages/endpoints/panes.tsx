import type { ReactNode } from 'react';
import { Filter } from '../../../api/filter';
import type { EndpointRow, EndpointTraffic, LinkRow } from '../../../contract/endpoints';
import { labelOf } from '../../state/bundles';
import { client } from '../../state/client';
import { showItem } from '../../state/route';
import { Button } from '../../ui/button';
import { Disclosure, KeyValues, List, Section } from '../../ui/content';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { confirm } from '../../ui/dialog';
import { Notice } from '../../ui/feedback';
import { BundleLink, ObjectLink, ServiceLink } from '../../ui/links';
import { capitalized, formatDateTime } from '../../ui/text';
import { attempt, toast } from '../../ui/toast';
import styles from './endpoints.module.css';
import { endLink, openAddLink } from './link-dialogs';
import { formatMs, KINDS, nameOf, StateOf, toneOf, trafficText } from './states';
import { hrefOf, linkKey, useEndpoints } from './store';

const PERMISSION = 'org.osgi.service.remoteserviceadmin.EndpointPermission';

const close = (): void => showItem(undefined);

async function allow(row: EndpointRow, bundleId: number): Promise<void> {
  const { direction: actions, id = '' } = row;
  const name = `(endpoint.id=${Filter.escape(id)})`;
  const title = `Let ${labelOf(bundleId)} ${actions} ${nameOf(row)}?`;
  const effect =
    actions === 'export' ? 'Every linked runtime can then call its methods.' : 'It can then send data to that runtime.';
  if (
    !(await confirm({
      title,
      body: `This adds a row to the policy, for this endpoint alone. ${effect}`,
      action: 'Grant',
    }))
  )
    return;
  const granting = client.call('policy.grant', { bundleId, permissions: [{ type: PERMISSION, name, actions }] });
  if (await attempt('Could not grant it', granting)) toast({ title: `Granted to ${labelOf(bundleId)}` });
}

const LinkName = ({ name }: { name: string }): ReactNode => <ObjectLink to={hrefOf(linkKey(name))}>{name}</ObjectLink>;

function Party({ traffic, children }: { traffic?: EndpointTraffic; children: ReactNode }): ReactNode {
  return (
    <div className={styles.party}>
      {children}
      <span className="muted numeric">
        {traffic?.calls ? `${trafficText(traffic)} on average, ${formatMs(traffic.maxMs)} at most` : 'No calls yet'}
      </span>
      {traffic?.lastError && !traffic.denied && <span className="muted wrap">Last error: {traffic.lastError}</span>}
    </div>
  );
}

function EndpointPane({ row }: { row: EndpointRow }): ReactNode {
  const { direction, state, reason, id, bundleId, serviceId, link, methods, traffic, properties } = row;
  const denied = state === 'denied' ? (traffic.find((each) => each.denied)?.bundleId ?? bundleId) : undefined;
  const grant = denied !== undefined && (
    <Button needs="admin" variant="primary" onClick={() => void allow(row, denied)}>
      Grant the {direction}…
    </Button>
  );
  const subtitle = (
    <>
      <StateOf state={state} /> <span>{capitalized(direction)}</span>
    </>
  );
  return (
    <DetailPane
      label="Endpoint"
      title={nameOf(row)}
      subtitle={subtitle}
      actions={grant}
      defaultShare={40}
      onClose={close}
    >
      <PaneBody>
        {reason && (
          <Notice tone={toneOf(state)}>
            {denied === undefined ? (
              <p className="wrap">{reason}</p>
            ) : (
              <>
                <p className="wrap">
                  The policy does not let {labelOf(denied)} {direction} it.
                </p>
                <Disclosure summary="Details">
                  <p className="wrap">{reason}</p>
                </Disclosure>
              </>
            )}
          </Notice>
        )}
        <KeyValues
          items={[
            ['Endpoint', id],
            [
              direction === 'export' ? 'Bundle' : 'Described by',
              bundleId === undefined ? undefined : <BundleLink id={bundleId} />,
            ],
            ['Link', link && <LinkName name={link} />],
            ['Service', serviceId === undefined ? undefined : <ServiceLink id={serviceId} />],
            ['Methods', methods.join(', ') || undefined],
          ]}
        />
        {traffic.length > 0 && (
          <Section title="Callers" count={traffic.length}>
            <List items={traffic}>
              {(each) => (
                <Party traffic={each}>
                  {each.bundleId === undefined ? (
                    <LinkName name={each.link ?? ''} />
                  ) : (
                    <BundleLink id={each.bundleId} />
                  )}
                </Party>
              )}
            </List>
          </Section>
        )}
        {properties.length > 0 && (
          <Section title="Properties" count={properties.length}>
            <KeyValues stacked items={properties.map(({ key, value }) => [key, value])} />
          </Section>
        )}
      </PaneBody>
    </DetailPane>
  );
}

function LinkPane({ link, endpoints }: { link: LinkRow; endpoints: readonly EndpointRow[] }): ReactNode {
  const { name, kind, state, reason, address, since, dropped } = link;
  const imports = endpoints.filter((row) => row.link === name);
  const exports = endpoints.filter(
    (row) => since !== undefined && row.direction === 'export' && row.state === 'active',
  );
  const actions = kind !== 'local' && (
    <>
      {kind === 'added' && (
        <Button needs="links.add" onClick={() => openAddLink(name)}>
          Replace URL…
        </Button>
      )}
      <Button needs="links.remove" onClick={() => void endLink(link)}>
        {kind === 'invited' ? 'Revoke…' : 'Remove…'}
      </Button>
    </>
  );
  const named = (row: EndpointRow): ReactNode => <ObjectLink to={hrefOf(row.key)}>{nameOf(row)}</ObjectLink>;
  const note = reason ?? (state === 'waiting' ? 'It has not connected since this runtime started.' : undefined);
  return (
    <DetailPane
      label="Link"
      title={name}
      subtitle={<StateOf state={state} />}
      actions={actions}
      defaultShare={40}
      onClose={close}
    >
      <PaneBody>
        {note && (
          <Notice tone={toneOf(state)}>
            <p className="wrap">{note}</p>
          </Notice>
        )}
        <KeyValues
          items={[
            ['Kind', KINDS[kind]],
            ['Address', address],
            ['Connected', since && formatDateTime(since)],
            ['Last dropped', dropped && `${formatDateTime(dropped.time)}: ${dropped.reason}`],
          ]}
        />
        {imports.length > 0 && (
          <Section title="Imported from it" count={imports.length}>
            <List items={imports}>
              {(row) => (
                <div className={styles.party}>
                  {named(row)}
                  <span className="muted numeric">
                    {row.state === 'active' ? trafficText(row.total) : capitalized(row.state)}
                  </span>
                </div>
              )}
            </List>
          </Section>
        )}
        {exports.length > 0 && (
          <Section title="Exported to it" count={exports.length}>
            <List items={exports}>
              {(row) => <Party traffic={row.traffic.find((each) => each.link === name)}>{named(row)}</Party>}
            </List>
          </Section>
        )}
      </PaneBody>
    </DetailPane>
  );
}

export function Pane({ item }: { item: string }): ReactNode {
  const { links, endpoints } = useEndpoints();
  const link = links.find(({ name }) => linkKey(name) === item);
  const row = endpoints.find(({ key }) => key === item);
  if (link) return <LinkPane link={link} endpoints={endpoints} />;
  if (row) return <EndpointPane row={row} />;
  return (
    <DetailPane label="Endpoint" title="Not here now" defaultShare={40} onClose={close}>
      <PaneBody>
        <p className="muted">It has been withdrawn, or its link is down. It shows here again if it returns.</p>
      </PaneBody>
    </DetailPane>
  );
}
