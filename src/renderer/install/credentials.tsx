import type { ReactNode } from 'react';
import type { Credentials, GrantReport } from '../../contract/policy';
import { readableName } from '../../contract/signer-name';
import { useHasRole } from '../state/identity';
import { Disclosure, List } from '../ui/content';
import { Notice } from '../ui/feedback';
import { Checkbox } from '../ui/inputs';
import { AskedPermissions, lacking, LocalWarnings, PermissionLine, Trust } from '../ui/permissions';
import { count } from '../ui/text';
import styles from './install.module.css';
import { chooseGrant, type Item, useInstall } from './store';

/** As they stand in the place that is chosen for the item now. */
export function credentialsOf({ staged, updates }: Item, region: string | undefined): Credentials | undefined {
  if (!staged) return undefined;
  const { credentials, elsewhere } = staged.bundle;
  const there = elsewhere.find((each) => each.updates === updates && (updates !== undefined || each.region === region));
  const permissions = credentials.permissions?.map((permission, index) => ({
    ...permission,
    granted: there?.granted[index] ?? permission.granted,
  }));
  return { ...credentials, permissions };
}

function Asked({ item, credentials }: { item: Item; credentials: Credentials }): ReactNode {
  const admin = useHasRole('admin');
  const { permissions = [] } = credentials;
  const wanted = lacking(credentials);
  const idle = permissions.filter(({ risk, caveat }) => risk === 'none' && caveat).length;
  const asks = `Asks for ${count(permissions.length, 'permission')}`;
  if (permissions.length === 0) return <p className="muted">It asks for no permissions, and can be granted none.</p>;
  if (wanted.length === 0)
    return (
      <Disclosure summary={idle > 0 ? `${asks}, of which ${idle} can have no effect` : `${asks}, and needs no grant`}>
        <AskedPermissions permissions={permissions} />
      </Disclosure>
    );
  return (
    <>
      <p className="muted">{asks}:</p>
      {/* All that a tick would grant is in view. */}
      <AskedPermissions permissions={permissions} limit={Math.max(4, wanted.length)} granting={Boolean(item.grant)} />
      {admin ? (
        <Checkbox checked={Boolean(item.grant)} onChange={(on) => chooseGrant(item, on ? wanted : undefined)}>
          Grant the {count(wanted.length, 'missing permission')} before it starts
        </Checkbox>
      ) : (
        <p className="muted">Only an admin can grant what is missing.</p>
      )}
      {item.grant && idle > 0 && (
        <p className="muted">That leaves out {count(idle, 'permission')} that can have no effect.</p>
      )}
    </>
  );
}

export function CredentialsView({ item }: { item: Item }): ReactNode {
  const region = useInstall((install) => install.region);
  const credentials = credentialsOf(item, region);
  const warning = item.staged?.bundle.signatureWarning;
  if (!credentials || (credentials.signers.length === 0 && !credentials.permissions && !warning)) return null;
  return (
    <div className={styles.credentials}>
      {credentials.signers.map(({ trusted, chain: [own] }, index) => (
        <div key={index} className="row">
          <span className="wrap">
            <span className="muted">Signed by</span> {own && readableName(own.subject)}
          </span>
          <Trust trusted={trusted} />
        </div>
      ))}
      {warning && (
        <div className={styles.caution}>
          <Notice tone="warning">{warning}</Notice>
        </div>
      )}
      <LocalWarnings warnings={credentials.warnings} />
      {credentials.permissions && <Asked item={item} credentials={credentials} />}
    </div>
  );
}

export function Granted({ report: { permissions } }: { report: GrantReport }): ReactNode {
  if (permissions.length === 0) return null;
  return (
    <div className={styles.credentials}>
      <Disclosure summary={`Granted ${count(permissions.length, 'permission')}, for as long as it is installed`}>
        <List items={permissions}>{(permission) => <PermissionLine permission={permission} />}</List>
      </Disclosure>
    </div>
  );
}
