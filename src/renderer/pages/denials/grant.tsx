import { type ReactNode, useState } from 'react';
import type { Output } from '../../../contract';
import type { PermissionView } from '../../../contract/policy';
import { href } from '../../state/address';
import { useBundle } from '../../state/bundles';
import { useHasRole } from '../../state/identity';
import { Button } from '../../ui/button';
import { List } from '../../ui/content';
import { confirm } from '../../ui/dialog';
import { Checkbox } from '../../ui/inputs';
import { PermissionLine } from '../../ui/permissions';
import { attempt, toast } from '../../ui/toast';

interface Props {
  bundleId: number;
  permissions: readonly PermissionView[];
  label?: string;
  send: (restart: boolean) => Promise<Output<'policy.grant'>>;
  onGranted?: () => void;
}

function confirmCritical(label: string, critical: readonly PermissionView[]): Promise<boolean> {
  const body = (
    <>
      <p>This amounts to control of the runtime or the machine.</p>
      <List items={critical}>{(permission) => <PermissionLine permission={permission} />}</List>
    </>
  );
  return confirm({ title: `Trust ${label} fully?`, body, action: 'Grant', danger: true });
}

/** The button that grants, and the choice to restart the bundle so that it tries again. */
export function GrantControls({ bundleId, permissions, label = 'Grant', send, onGranted }: Props): ReactNode {
  const bundle = useBundle(bundleId);
  const [chosen, setChosen] = useState<boolean>();
  const [busy, setBusy] = useState(false);
  const admin = useHasRole('admin');
  if (!bundle) return null;
  if (!admin) return <p className="muted">An admin can grant this.</p>;
  const { label: name, failure, fragment, kind, state } = bundle;
  const startable = !fragment && kind !== 'java' && kind !== 'system';
  // One that the supervisor stopped is not started unasked.
  const restart = startable && (chosen ?? (failure !== undefined && failure.code !== 'QUARANTINED'));

  async function grant(): Promise<void> {
    const critical = permissions.filter(({ risk }) => risk === 'critical');
    if (critical.length > 0 && !(await confirmCritical(name, critical))) return;
    setBusy(true);
    const result = await attempt('Nothing was granted', send(restart));
    setBusy(false);
    if (!result) return;
    onGranted?.();
    const warning = result.granted.warnings.join(' ');
    if (result.failure)
      toast({ title: `Granted, but ${name} did not start`, tone: 'warning', failure: result.failure });
    else if (warning)
      toast({
        title: `Granted to ${name}, with a warning`,
        tone: 'warning',
        failure: { code: 'WARNING', message: warning },
      });
    else toast({ title: `Granted to ${name}`, link: { label: 'Show the policy', href: href('policy') } });
  }
  return (
    <div className="row">
      <Button variant="primary" busy={busy} onClick={() => void grant()}>
        {label}
      </Button>
      {startable && (
        <Checkbox checked={restart} onChange={setChosen}>
          Then {state === 'ACTIVE' ? 'restart' : 'start'} the bundle
        </Checkbox>
      )}
    </div>
  );
}
