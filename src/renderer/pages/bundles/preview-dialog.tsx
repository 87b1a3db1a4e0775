import { type ReactNode, useState } from 'react';
import { useQuery } from '../../state/use-query';
import { Button } from '../../ui/button';
import { List } from '../../ui/content';
import { Dialog } from '../../ui/dialog';
import { Loaded, Notice } from '../../ui/feedback';
import { hasImpact, ImpactView } from '../../ui/impact-view';
import { Checkbox } from '../../ui/inputs';
import { BundleLink } from '../../ui/links';
import { Resolving } from '../../ui/resolving';
import { capitalized } from '../../ui/text';

interface Props {
  action: 'uninstall' | 'refresh';
  title: string;
  ids?: number[];
  onConfirm: (refresh: boolean) => Promise<void>;
  onClose: () => void;
}

const DESCRIPTIONS = {
  uninstall: 'Uninstalling also deletes a bundle’s stored data.',
  refresh: 'A refresh resolves bundles and their users again, on the newest revisions.',
};

export function PreviewDialog({ action, title, ids, onConfirm, onClose }: Props): ReactNode {
  const preview = useQuery('bundles.preview', { action, ids });
  const [refresh, setRefresh] = useState(true);
  const uninstalling = action === 'uninstall';
  const footer = (
    <>
      {uninstalling && preview.data && hasImpact(preview.data) && (
        <Checkbox checked={refresh} onChange={setRefresh}>
          Refresh the others now
        </Checkbox>
      )}
      <span className="spacer" />
      <Resolving active={preview.loading} label="Checking…" />
      <Button data-autofocus onClick={onClose}>
        Cancel
      </Button>
      <Button
        type="submit"
        variant={uninstalling || preview.data?.broken.length ? 'danger' : 'primary'}
        disabled={preview.loading}
      >
        {capitalized(action)}
      </Button>
    </>
  );
  function submit(): void {
    onClose();
    void onConfirm(refresh);
  }
  return (
    <Dialog title={title} description={DESCRIPTIONS[action]} footer={footer} onClose={onClose} onSubmit={submit}>
      {ids && ids.length > 1 && (
        <List items={ids} limit={4} variant="plain">
          {(id) => <BundleLink id={id} version />}
        </List>
      )}
      {!refresh && (
        <Notice>The others keep running on the old code. What follows happens at the next refresh or restart.</Notice>
      )}
      <Loaded query={preview}>{(impact) => <ImpactView impact={impact} />}</Loaded>
    </Dialog>
  );
}
