import { KeyRound, Pencil, Plus, Trash2, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RoleDetail, RoleRow } from '../../../contract/users';
import { PasswordDialog } from '../../sign-in/password-dialog';
import { client } from '../../state/client';
import { showItem } from '../../state/route';
import { useQuery } from '../../state/use-query';
import { Badge } from '../../ui/badge';
import { Button, IconButton } from '../../ui/button';
import { KeyValues, List, Section } from '../../ui/content';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { showDialog } from '../../ui/dialog';
import { Loaded, Notice } from '../../ui/feedback';
import { attempt } from '../../ui/toast';
import { MemberDialog, PropertyDialog, removeCredential, removeRole } from './dialogs';
import { CONSOLE_GROUPS, ConsoleRole, KINDS, RoleLinks } from './roles';
import styles from './users.module.css';

interface Props {
  role: RoleDetail;
  rows: readonly RoleRow[];
}

interface Link {
  group: string;
  member: string;
  required: boolean;
}

const linksOf = ({ name: group, basic, required }: RoleRow): Link[] => [
  ...required.map((member) => ({ group, member, required: true })),
  ...basic.map((member) => ({ group, member, required: false })),
];

function AddButton({ label, dialog }: { label: string; dialog: (close: () => void) => ReactNode }): ReactNode {
  return (
    <Button variant="ghost" icon={Plus} className={styles.add} onClick={() => showDialog(dialog)}>
      {label}
    </Button>
  );
}

function Links({ links, show }: { links: Link[]; show: 'group' | 'member' }): ReactNode {
  return (
    <List items={links} limit={12}>
      {({ required, ...link }) => (
        <div className={styles.item}>
          <RoleLinks names={[link[show]]} />
          <span className="spacer" />
          <Badge tone={required ? 'warning' : 'neutral'}>{required ? 'required' : 'basic'}</Badge>
          <IconButton
            icon={X}
            label={`Take ${link.member} out of ${link.group}`}
            onClick={() => void attempt('The member stays', client.call('users.removeMember', link))}
          />
        </div>
      )}
    </List>
  );
}

function Members({ role, rows }: Props): ReactNode {
  const links = linksOf(role);
  const taken = new Set([role.name, ...role.basic, ...role.required]);
  const choices = rows.filter(({ name }) => !taken.has(name));
  return (
    <Section title="Members" count={links.length}>
      {role.basic.length === 0 && role.required.length > 0 && (
        <Notice tone="warning">
          Without a basic member, nobody gets this group. Add user.anyone to let the required members decide.
        </Notice>
      )}
      <Links links={links} show="member" />
      <AddButton
        label="Add a member…"
        dialog={(close) => <MemberDialog group={role.name} choices={choices} onClose={close} />}
      />
    </Section>
  );
}

function Groups({ role, rows }: Props): ReactNode {
  const links = rows.flatMap(linksOf).filter(({ member }) => member === role.name);
  const taken = new Set([role.name, ...links.map(({ group }) => group)]);
  const choices = rows.filter(({ name, kind }) => kind === 'group' && !taken.has(name));
  return (
    <Section title="Member of" count={links.length}>
      <Links links={links} show="group" />
      <AddButton
        label="Add to a group…"
        dialog={(close) => <MemberDialog member={role.name} choices={choices} onClose={close} />}
      />
    </Section>
  );
}

function EffectiveRoles({ role: { name, implies, misses } }: Pick<Props, 'role'>): ReactNode {
  return (
    <Section title="Effective roles" count={implies.length}>
      {implies.length + misses.length === 0 && <p className="muted">It implies no group.</p>}
      <List items={[...implies, ...misses]}>
        {(entry) => (
          <div className={styles.reason}>
            <RoleLinks names={[entry.group]} />
            {'through' in entry ? (
              <span className="muted wrap">
                {entry.through === name ? 'As a basic member' : `Through ${entry.through}`}
                {entry.with.length > 0 && `, and has the required ${entry.with.join(', ')}`}
              </span>
            ) : (
              <span className="muted wrap">
                <Badge tone="warning">not held</Badge> Lacks{' '}
                {[
                  entry.lacksBasic && 'a basic member',
                  entry.lacksRequired.length > 0 && `the required ${entry.lacksRequired.join(', ')}`,
                ]
                  .filter(Boolean)
                  .join(' and ')}
              </span>
            )}
          </div>
        )}
      </List>
    </Section>
  );
}

function Properties({ role: { name, properties } }: Pick<Props, 'role'>): ReactNode {
  return (
    <Section title="Properties" count={properties.length}>
      <List items={properties}>
        {(property) => (
          <div className={styles.item}>
            <code className="muted wrap">{property.key}</code>
            <code className="spacer wrap">{property.value}</code>
            {!property.binary && (
              <IconButton
                icon={Pencil}
                label={`Edit ${property.key}`}
                onClick={() =>
                  showDialog((close) => <PropertyDialog name={name} property={property} onClose={close} />)
                }
              />
            )}
            <IconButton
              icon={X}
              label={`Remove ${property.key}`}
              onClick={() =>
                void attempt('The property stays', client.call('users.removeProperty', { name, key: property.key }))
              }
            />
          </div>
        )}
      </List>
      <AddButton label="Add a property…" dialog={(close) => <PropertyDialog name={name} onClose={close} />} />
    </Section>
  );
}

function Credentials({ role: { name, credentialKeys } }: Pick<Props, 'role'>): ReactNode {
  return (
    <Section title="Credentials" count={credentialKeys.length}>
      <List items={credentialKeys}>
        {(key) => (
          <div className={styles.item}>
            <code className="spacer wrap">{key}</code>
            <IconButton
              icon={X}
              label={`Remove the credential ${key}`}
              onClick={() => void removeCredential(name, key)}
            />
          </div>
        )}
      </List>
      <p className="muted">Their values never leave the runtime.</p>
    </Section>
  );
}

function Facts({ role, rows }: Props): ReactNode {
  return (
    <>
      <KeyValues
        items={[
          ['Console role', <ConsoleRole key="role" role={role.consoleRole} />],
          ['Allows', role.consoleRole && CONSOLE_GROUPS.get(role.consoleRole)],
          [
            'Password',
            role.kind !== 'user' ? undefined : role.hasPassword ? 'Set' : 'None, so this user cannot sign in',
          ],
        ]}
      />
      {role.kind === 'group' && <Members role={role} rows={rows} />}
      <EffectiveRoles role={role} />
      <Groups role={role} rows={rows} />
      <Properties role={role} />
      {role.credentialKeys.length > 0 && <Credentials role={role} />}
    </>
  );
}

export function RolePane({ name, rows }: { name: string; rows: readonly RoleRow[] }): ReactNode {
  const row = rows.find((each) => each.name === name);
  const detail = useQuery('users.detail', row && { name }, rows);
  const actions = row && row.kind !== 'anyone' && !CONSOLE_GROUPS.has(name) && (
    <>
      {row.kind === 'user' && (
        <Button icon={KeyRound} onClick={() => showDialog((close) => <PasswordDialog user={name} onClose={close} />)}>
          Set password…
        </Button>
      )}
      <Button icon={Trash2} onClick={() => void removeRole(row, rows)}>
        Remove…
      </Button>
    </>
  );
  return (
    <DetailPane
      label="User or group"
      title={name}
      subtitle={row && KINDS[row.kind].label}
      actions={actions}
      onClose={() => showItem(undefined)}
    >
      <PaneBody>
        {row ? (
          <Loaded query={detail}>{(role) => <Facts role={role} rows={rows} />}</Loaded>
        ) : (
          <p className="muted">There is no user or group of this name.</p>
        )}
      </PaneBody>
    </DetailPane>
  );
}
