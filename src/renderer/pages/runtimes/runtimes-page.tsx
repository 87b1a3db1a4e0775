import { ArchiveRestore, GitCompareArrows, Link2, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { href } from '../../state/address';
import { runtimeUrl, useFleet } from '../../state/fleet';
import { useRoute } from '../../state/route';
import { Button, LinkButton } from '../../ui/button';
import { ErrorNotice, Loading, Notice } from '../../ui/feedback';
import { Page } from '../../ui/page';
import { ComparisonPage } from './comparison';
import { askToAttach, askToCreate, askToRestore } from './dialogs';
import { RuntimeCard } from './runtime-card';
import styles from './runtimes.module.css';

export default function RuntimesPage(): ReactNode {
  const { rows, live, manages, failure } = useFleet();
  if (useRoute(({ item }) => item) === 'compare') return <ComparisonPage />;
  const running = rows?.filter(({ state }) => state === 'running').length;
  const actions = manages && (
    <>
      {rows && rows.length > 1 && (
        <LinkButton icon={GitCompareArrows} href={href('runtimes', 'compare')}>
          Compare
        </LinkButton>
      )}
      <Button icon={ArchiveRestore} onClick={() => askToRestore()}>
        Restore…
      </Button>
      <Button icon={Link2} onClick={() => askToAttach()}>
        Attach…
      </Button>
      <Button variant="primary" icon={Plus} onClick={askToCreate}>
        New runtime…
      </Button>
    </>
  );
  const notice =
    failure?.code === 'SIGN_IN_REQUIRED' ? (
      <Notice
        title="The list of runtimes needs a sign-in to the default one"
        action={<LinkButton href={runtimeUrl('default', 'runtimes')}>Sign in there</LinkButton>}
      />
    ) : (
      failure && <ErrorNotice title="The runtimes cannot be listed" failure={failure} />
    );
  return (
    <Page title="Runtimes" summary={live && `${running} of ${rows?.length} running`} actions={actions} notices={notice}>
      {!rows && !failure && <Loading />}
      <div className={styles.cards}>
        {rows?.map((row) => (
          <RuntimeCard key={row.id} row={row} />
        ))}
      </div>
    </Page>
  );
}
