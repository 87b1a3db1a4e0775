import { ShieldQuestionMark } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Output } from '../../../contract';
import type { PermissionFields } from '../../../contract/policy';
import { labelOf } from '../../state/bundles';
import { client } from '../../state/client';
import { useQuery } from '../../state/use-query';
import { BundlePicker } from '../../ui/bundle-picker';
import { Button } from '../../ui/button';
import { Section } from '../../ui/content';
import { Dialog, showDialog } from '../../ui/dialog';
import { Loaded, Notice } from '../../ui/feedback';
import { blankPermission, PermissionForm } from '../policy/permission-form';
import { usePolicy } from '../policy/store';
import { checkPermission } from '../policy/validation';
import { GrantControls } from './grant';
import { LocalBound, Reason, Reserved } from './ruling';

const ANSWERS = {
  allowed: { tone: 'success', title: (name: string) => `Yes, ${name} may` },
  denied: { tone: 'warning', title: (name: string) => `No, ${name} may not` },
  depends: { tone: 'accent', title: () => 'It depends' },
} as const;

function Answer({ bundleId, answer, ruling, grant }: Output<'policy.check'> & { bundleId: number }): ReactNode {
  const { tone, title } = ANSWERS[answer];
  return (
    <>
      <Notice tone={tone} title={title(labelOf(bundleId))}>
        <Reason ruling={ruling} />
      </Notice>
      {answer === 'denied' && ruling.by === 'local' && <LocalBound bundleId={bundleId} />}
      {ruling.by === 'reserved' && <Reserved />}
      {grant && (
        <GrantControls
          bundleId={bundleId}
          permissions={grant.permissions}
          send={(restart) => client.call('policy.grant', { bundleId, permissions: grant.permissions, restart })}
        />
      )}
    </>
  );
}

function CheckDialog({ initial, onClose }: { initial?: number; onClose: () => void }): ReactNode {
  const [bundleId, setBundleId] = useState(initial);
  const [permission, setPermission] = useState<PermissionFields>(blankPermission);
  const { policy, draft } = usePolicy();
  const question = bundleId === undefined || checkPermission(permission) ? undefined : { bundleId, permission };
  const check = useQuery('policy.check', question, policy);
  return (
    <Dialog
      light
      title="May this bundle do that?"
      description={`The policy in force answers${draft ? ', not your draft' : ''}. None of the bundle’s code runs.`}
      footer={<Button onClick={onClose}>Close</Button>}
      onClose={onClose}
    >
      <Section title="Bundle">
        <div className="row">
          <BundlePicker first label="Bundle" value={bundleId} onChange={setBundleId} />
        </div>
      </Section>
      <Section title="Permission">
        <PermissionForm value={permission} onChange={setPermission} />
      </Section>
      <div role="group" aria-label="Answer" aria-live="polite" className="stack">
        {question ? (
          <Loaded query={check}>{(answer) => <Answer {...answer} bundleId={question.bundleId} />}</Loaded>
        ) : (
          <Notice>Choose a bundle and fill in the permission, and the answer appears here.</Notice>
        )}
      </div>
    </Dialog>
  );
}

export function openCheck(bundleId?: number): void {
  showDialog((close) => <CheckDialog initial={bundleId} onClose={close} />);
}

export function CheckButton({ bundleId }: { bundleId?: number }): ReactNode {
  return (
    <Button icon={ShieldQuestionMark} onClick={() => openCheck(bundleId)}>
      May this bundle do that?
    </Button>
  );
}
