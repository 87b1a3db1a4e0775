import type { ReactNode } from 'react';
import type { Succession } from '../../contract/staging';
import { Disclosure, List } from '../ui/content';
import { Notice } from '../ui/feedback';
import { Checkbox } from '../ui/inputs';
import { PermissionLine, riskiestFirst } from '../ui/permissions';
import { count } from '../ui/text';
import styles from './install.module.css';
import { acceptLoss, type Item } from './store';

/** What an update changes about a bundle's signers and limits, and the grants that its new content gets. */
export function SuccessionView({ item, succession }: { item: Item; succession: Succession }): ReactNode {
  const { losesTrust, warnings, inherited } = succession;
  if (warnings.length + inherited.length === 0) return null;
  const inherits = `Inherits ${count(inherited.length, 'permission')} granted to the installed version`;
  const grants = (
    <List items={riskiestFirst(inherited)} limit={4}>
      {(permission) => <PermissionLine permission={permission} />}
    </List>
  );
  // With a permissions.perm, the list of what it asks for marks the same as granted.
  const inFull = losesTrust || (warnings.length > 0 && !item.staged?.bundle.credentials.permissions);
  return (
    <div className={styles.credentials}>
      {warnings.length > 0 && (
        <div className={styles.caution}>
          <Notice
            tone={losesTrust ? 'danger' : 'warning'}
            title={losesTrust ? 'This update loses a trusted signer' : undefined}
          >
            {warnings.map((warning) => (
              <p key={warning}>{warning}</p>
            ))}
          </Notice>
        </div>
      )}
      {inherited.length > 0 &&
        (inFull ? (
          <>
            <p className="muted">{inherits}:</p>
            {grants}
          </>
        ) : (
          <Disclosure summary={inherits}>{grants}</Disclosure>
        ))}
      {losesTrust && (
        <Checkbox checked={Boolean(item.lossAccepted)} onChange={(on) => acceptLoss(item, on)}>
          I know where this file comes from. Update without that signer
        </Checkbox>
      )}
    </div>
  );
}
