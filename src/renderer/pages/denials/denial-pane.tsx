import type { ReactNode } from 'react';
import type { Denial } from '../../../contract/policy';
import { client } from '../../state/client';
import { showItem } from '../../state/route';
import { Badge } from '../../ui/badge';
import { Button } from '../../ui/button';
import { CodeBlock, Disclosure, KeyValues, List, Section } from '../../ui/content';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { Dotted } from '../../ui/dotted';
import { BundleLink } from '../../ui/links';
import { PermissionLine, Risk } from '../../ui/permissions';
import { count, formatDateTime } from '../../ui/text';
import { audienceOf, textOf } from '../policy/rows';
import { GrantControls } from './grant';
import { LocalBound, Reason, Reserved } from './ruling';
import { dismiss, useDenials } from './store';

const close = (): void => showItem(undefined);

function Remedy({ denial: { id, bundle, grant, ruling } }: { denial: Denial }): ReactNode {
  if (ruling.by === 'local') return <LocalBound bundleId={bundle.id} />;
  if (ruling.by === 'reserved') return <Reserved />;
  if (!grant) return <p className="muted">The bundle is no longer installed.</p>;
  const inEntry = ruling.by === 'location' || ruling.by === 'defaults';
  return (
    <Section title="Smallest grant">
      <p className="muted wrap">
        {inEntry
          ? 'It is added to Permission Admin’s entry for the bundle.'
          : `${audienceOf(grant)} may, until this one is uninstalled:`}
      </p>
      {grant.permissions.map((permission) => (
        <PermissionLine key={permission.encoded} permission={permission} />
      ))}
      {!inEntry && (
        <Disclosure summary="As a row">
          <CodeBlock label="The row" text={textOf([grant]).trimEnd()} />
        </Disclosure>
      )}
      <GrantControls
        bundleId={bundle.id}
        permissions={grant.permissions}
        send={(restart) => client.call('denials.grant', { id, restart })}
        onGranted={close}
      />
    </Section>
  );
}

/** It wraps at the dots of its type, which is too long for a narrow pane. */
function Encoded({ text }: { text: string }): ReactNode {
  const [type = ''] = text.split(' ');
  return (
    <code>
      <Dotted>{type}</Dotted>
      {text.slice(type.length)}
    </code>
  );
}

function Facts({ denial }: { denial: Denial }): ReactNode {
  const { bundle, permission, chain, ruling, firstTime, lastTime } = denial;
  return (
    <>
      <KeyValues
        items={[
          ['Bundle', <BundleLink key="bundle" {...bundle} version />],
          ['Permission', <Encoded key="permission" text={permission.encoded} />],
          ['Why', <Reason key="why" ruling={ruling} />],
          ['First', denial.count > 1 ? formatDateTime(firstTime) : undefined],
          [denial.count > 1 ? 'Last' : 'When', formatDateTime(lastTime)],
        ]}
      />
      <Remedy denial={denial} />
      <Section title="Call chain">
        <List items={chain.map((party, index) => ({ party, index }))} variant="plain">
          {({ party, index }) => (
            <div className="row">
              {index > 0 && <span className="muted">called</span>}
              <BundleLink {...party} />
              {party.id === bundle.id && <Badge tone="warning">lacks it</Badge>}
            </div>
          )}
        </List>
        {chain.length > 1 && <p className="muted">Every bundle on the chain needs the permission.</p>}
      </Section>
    </>
  );
}

export function DenialPane({ id }: { id: number }): ReactNode {
  const denial = useDenials(({ byId }) => byId.get(id));
  return (
    <DetailPane
      label="Denial"
      title={denial?.permission.text ?? `Denial ${id}`}
      subtitle={
        denial && (
          <>
            <Risk risk={denial.permission.risk} /> Denied {denial.count === 1 ? 'once' : count(denial.count, 'time')}
          </>
        )
      }
      actions={
        denial && (
          <Button needs="denials.dismiss" onClick={() => void dismiss([id]).then(close)}>
            Dismiss
          </Button>
        )
      }
      onClose={close}
    >
      <PaneBody key={id}>
        {denial ? <Facts denial={denial} /> : <p className="muted">It has been granted or dismissed.</p>}
      </PaneBody>
    </DetailPane>
  );
}
