import type { ReactNode } from 'react';
import type { Output } from '../../../contract';
import type { BundleRow } from '../../../contract/bundles';
import type { Credentials, Denial } from '../../../contract/policy';
import { readableName } from '../../../contract/signer-name';
import { href } from '../../state/address';
import { client } from '../../state/client';
import { useQuery } from '../../state/use-query';
import { List, Section } from '../../ui/content';
import { Loaded } from '../../ui/feedback';
import { ObjectLink } from '../../ui/links';
import { AskedPermissions, lacking, LocalWarnings, Trust } from '../../ui/permissions';
import { count, formatDateTime } from '../../ui/text';
import { CheckButton } from '../denials/check-dialog';
import { GrantControls } from '../denials/grant';
import { usePolicy } from '../policy/store';

function Signers({ signers, signatureWarning }: Output<'policy.credentials'>): ReactNode {
  return (
    <Section title="Signers">
      {signers.length === 0 && <p className="muted">{signatureWarning ?? 'It is not signed.'}</p>}
      <List items={signers}>
        {({ trusted, chain: [own, ...issuers], signedAt }) => (
          <>
            <div className="row">
              <span className="spacer wrap">{own && readableName(own.subject)}</span>
              <Trust trusted={trusted} />
            </div>
            {issuers.map(({ sha256, subject }) => (
              <p key={sha256} className="muted wrap">
                issued by {readableName(subject)}
              </p>
            ))}
            {signedAt !== undefined && (
              <p className="muted">Signed on {formatDateTime(signedAt)}, by a trusted timestamp</p>
            )}
            {own && <p className="muted">Valid until {formatDateTime(own.notAfter)}</p>}
          </>
        )}
      </List>
      {signers.length > 0 && <a href={href('certificates')}>Trusted certificates</a>}
    </Section>
  );
}

function OwnPermissions({ bundleId, credentials }: { bundleId: number; credentials: Credentials }): ReactNode {
  const { permissions, warnings } = credentials;
  const wanted = lacking(credentials);
  return (
    <Section title="Asks for" count={permissions?.length}>
      <p className="muted">
        {permissions
          ? 'Its permissions.perm is the most that it can ever be granted.'
          : 'It has no permissions.perm, so the policy alone decides.'}
      </p>
      <LocalWarnings warnings={warnings} />
      {permissions && <AskedPermissions permissions={permissions} limit={Math.max(8, wanted.length)} />}
      {wanted.length > 0 && (
        <GrantControls
          bundleId={bundleId}
          permissions={wanted}
          label={`Grant ${count(wanted.length, 'permission')}`}
          send={(restart) => client.call('policy.grant', { bundleId, permissions: wanted, restart })}
        />
      )}
    </Section>
  );
}

export function Security({ bundle, denials }: { bundle: BundleRow; denials: readonly Denial[] }): ReactNode {
  const policy = usePolicy((state) => state.policy);
  const query = useQuery('policy.credentials', { bundleId: bundle.id }, policy);
  if (bundle.kind === 'system') return <p className="muted">The system bundle has every permission.</p>;
  return (
    <>
      <Loaded query={query}>
        {(credentials) => (
          <>
            <Signers {...credentials} />
            <OwnPermissions bundleId={bundle.id} credentials={credentials} />
          </>
        )}
      </Loaded>
      <Section title="Recent denials" count={denials.length}>
        {denials.length === 0 && <p className="muted">None.</p>}
        <List items={denials.toSorted((a, b) => b.lastTime - a.lastTime)} limit={8}>
          {(denial) => (
            <div className="row">
              <ObjectLink to={href('denials', denial.id, { bundle: bundle.id })}>{denial.permission.text}</ObjectLink>
              <span className="spacer" />
              <span className="muted numeric">{denial.count}×</span>
            </div>
          )}
        </List>
      </Section>
      <div>
        <CheckButton bundleId={bundle.id} />
      </div>
    </>
  );
}
