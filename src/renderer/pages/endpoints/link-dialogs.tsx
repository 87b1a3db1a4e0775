import { Copy } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { LinkRow } from '../../../contract/endpoints';
import { client } from '../../state/client';
import { showItem } from '../../state/route';
import { Button } from '../../ui/button';
import { confirm, Dialog, showDialog } from '../../ui/dialog';
import { Notice } from '../../ui/feedback';
import { FormDialog, TextField } from '../../ui/form-dialog';
import { count } from '../../ui/text';
import { attempt, copyText } from '../../ui/toast';
import styles from './endpoints.module.css';
import { showLink, useEndpoints } from './store';

interface FormProps {
  title: string;
  description: string;
  action: string;
  /** The name of a link that is being changed. */
  fixedName?: string;
  submit: (name: string) => Promise<void>;
  onDone?: () => void;
  onClose: () => void;
  children?: ReactNode;
}

function LinkForm({ fixedName, submit, children, ...dialog }: FormProps): ReactNode {
  const [name, setName] = useState(fixedName ?? '');
  const taken = useEndpoints(({ links }) => !fixedName && links.some((link) => link.name === name.trim()));
  const problems = { name: name.trim() ? taken && 'There is a link of that name already.' : 'Give it a name.' };
  return (
    <FormDialog {...dialog} size="small" problems={problems} onSubmit={() => submit(name.trim())}>
      {(shown) => (
        <>
          {!fixedName && (
            <TextField
              first
              label="Name"
              hint="What to call the other runtime here, such as plant-2."
              error={shown.name}
              maxLength={64}
              value={name}
              onChange={setName}
            />
          )}
          {children}
        </>
      )}
    </FormDialog>
  );
}

/** The URL lives in this dialog's state alone, and goes with it. */
function InviteDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [made, setMade] = useState<{ name: string; invitation: string }>();
  if (!made) {
    return (
      <LinkForm
        title="Invite a runtime"
        description="It will reach what this runtime exports, and offer its own exports. It cannot administer anything."
        action="Create the invitation"
        submit={async (name) => setMade({ name, ...(await client.call('links.invite', { name })) })}
        onDone={() => undefined}
        onClose={onClose}
      />
    );
  }
  const footer = (
    <>
      <Button onClick={onClose}>Done</Button>
      <Button
        data-autofocus
        variant="primary"
        icon={Copy}
        onClick={() => void copyText(made.invitation, 'the invitation')}
      >
        Copy
      </Button>
    </>
  );
  return (
    <Dialog size="small" title={`Invitation for ${made.name}`} footer={footer} onClose={onClose}>
      <div className="stack">
        <p>On the other runtime&rsquo;s Endpoints page, choose “Add a link” and paste this URL.</p>
        <code className={styles.invitation}>{made.invitation}</code>
        <Notice tone="warning">It is shown only now. Whoever has it can link, until you revoke it.</Notice>
      </div>
    </Dialog>
  );
}

function AddDialog({ fixedName, onClose }: Pick<FormProps, 'fixedName' | 'onClose'>): ReactNode {
  const [invitation, setInvitation] = useState('');
  async function submit(name: string): Promise<void> {
    await client.call('links.add', { name, invitation });
    showLink(name);
  }
  return (
    <LinkForm
      title={fixedName ? `Replace the URL of ${fixedName}` : 'Add a link'}
      description="This runtime connects to the other, and does so again whenever the link drops."
      action="Connect"
      fixedName={fixedName}
      submit={submit}
      onClose={onClose}
    >
      <TextField
        first={Boolean(fixedName)}
        label="Invitation URL"
        hint="From Invite on the other runtime. It starts with ws://."
        value={invitation}
        onChange={setInvitation}
      />
    </LinkForm>
  );
}

export const openInvite = (): void => showDialog((close) => <InviteDialog onClose={close} />);

export const openAddLink = (fixedName?: string): void =>
  showDialog((close) => <AddDialog fixedName={fixedName} onClose={close} />);

export async function endLink({ name, kind }: LinkRow): Promise<void> {
  const imports = useEndpoints.getState().endpoints.filter(({ link }) => link === name).length;
  const [action, procedure, effect] =
    kind === 'invited'
      ? (['Revoke', 'links.revoke', 'Its URL stops working for good.'] as const)
      : (['Remove', 'links.remove', 'To link again, you need its URL or a new invitation.'] as const);
  const loss =
    imports > 0 ? `This unregisters ${count(imports, 'imported service')}, and calls in progress fail. ` : '';
  if (!(await confirm({ title: `${action} the link ${name}?`, body: loss + effect, action, danger: true }))) return;
  if (await attempt(`Could not end the link ${name}`, client.call(procedure, { name }))) showItem(undefined);
}
