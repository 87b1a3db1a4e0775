import type { ReactNode } from 'react';
import { Button } from './button';
import { Dialog } from './dialog';
import { ErrorNotice } from './feedback';
import { Resolving } from './resolving';
import { count } from './text';
import { toast } from './toast';
import { useSubmit } from './use-submit';

interface Props {
  changes: number;
  /** What the preview leaves out. */
  caveat?: string;
  action?: string;
  checking: boolean;
  harmful: boolean;
  /** Without it, the draft cannot be applied yet. */
  apply: (() => Promise<void>) | undefined;
  /** Why not. It is hidden while the draft is being applied. */
  obstacle?: ReactNode;
  onClose: () => void;
  children: ReactNode;
}

/** The last look at a draft, which is applied whole or not at all. */
export function DraftReview(props: Props): ReactNode {
  const { changes, caveat = '', action = 'Apply', checking, harmful, apply, obstacle, onClose, children } = props;
  const { submit, busy, failure } = useSubmit(async () => {
    await apply?.();
    onClose();
    toast({ title: `Applied ${count(changes, 'change')}` });
  });
  const footer = (
    <>
      <Resolving active={checking} label="Checking…" />
      <Button data-autofocus onClick={onClose}>
        Keep editing
      </Button>
      <Button type="submit" variant={harmful ? 'danger' : 'primary'} busy={busy} disabled={!apply && !busy}>
        {action}
      </Button>
    </>
  );
  return (
    <Dialog
      title="Apply the draft"
      description={`All of it takes effect at once. ${caveat}`}
      footer={footer}
      onClose={onClose}
      onSubmit={apply && submit}
    >
      {!busy && obstacle}
      {failure && <ErrorNotice title="The draft was not applied" failure={failure} />}
      {children}
    </Dialog>
  );
}
