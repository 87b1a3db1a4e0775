import type { ReactNode } from 'react';
import type { Output } from '../../../contract';
import { Badge } from '../../ui/badge';
import { List, Section } from '../../ui/content';
import { BundleLink } from '../../ui/links';

/** The bundles that a certificate vouches for. */
export function Dependents({ dependents }: { dependents: Output<'trust.dependents'> }): ReactNode {
  return (
    <Section title="Vouches for" count={dependents.length}>
      {dependents.length === 0 && <p className="muted">No installed bundle.</p>}
      <List items={dependents} limit={6}>
        {({ id, relies }) => (
          <div className="row">
            <BundleLink id={id} version />
            <span className="spacer" />
            <Badge tone={relies ? 'warning' : 'neutral'}>{relies ? 'Relies on this one' : 'Another vouches too'}</Badge>
          </div>
        )}
      </List>
    </Section>
  );
}
