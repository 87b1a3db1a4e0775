import type { ReactNode } from 'react';
import type { ServiceRow } from '../../../contract/services';
import { showItem } from '../../state/route';
import { useServices } from '../../state/services';
import { KeyValues, List, Section } from '../../ui/content';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { BundleLink } from '../../ui/links';
import { PropertyList } from '../../ui/property-list';
import { capitalized } from '../../ui/text';

function Facts({ service: { bundleId, scope, ranking, properties, users } }: { service: ServiceRow }): ReactNode {
  return (
    <>
      <KeyValues
        items={[
          ['Registered by', <BundleLink key="by" id={bundleId} version />],
          ['Scope', capitalized(scope)],
          ['Ranking', ranking],
        ]}
      />
      <Section title="Used by" count={users.length}>
        {users.length > 0 ? (
          <List items={users} limit={8}>
            {(id) => <BundleLink id={id} version />}
          </List>
        ) : (
          <p className="muted">No bundle holds it now.</p>
        )}
      </Section>
      <Section title="Properties" count={properties.length}>
        <PropertyList items={properties} />
      </Section>
    </>
  );
}

export function ServicePane({ id }: { id: number }): ReactNode {
  const service = useServices(({ byId }) => byId.get(id));
  return (
    <DetailPane
      label="Service"
      title={service?.names.join(', ') ?? `Service ${id}`}
      subtitle={service && `Service ${id}`}
      onClose={() => showItem(undefined)}
    >
      <PaneBody>
        {service ? <Facts service={service} /> : <p className="muted">No service with this id is registered now.</p>}
      </PaneBody>
    </DetailPane>
  );
}
