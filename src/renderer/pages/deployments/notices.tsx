import { Loader, Sparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import { Version } from '../../../api/version';
import type { DeploymentRecord, PackageRow } from '../../../contract/deployments';
import { useHasRole } from '../../state/identity';
import { useQuery } from '../../state/use-query';
import { Button } from '../../ui/button';
import { Notice } from '../../ui/feedback';
import { review } from './actions';
import { CancelButton, JobProgress } from './parts';
import { useDeployments } from './store';

function Jobs(): ReactNode {
  const mayCancel = useHasRole('operator');
  return useDeployments(({ jobs }) => jobs).map((job) => (
    <Notice
      key={job.id}
      tone="accent"
      icon={Loader}
      title={job.version ? `Deploying ${job.name} ${job.version}` : `Uninstalling ${job.name}`}
      action={mayCancel && <CancelButton job={job} />}
    >
      <JobProgress job={job} />
    </Notice>
  ));
}

/** The next version of an example that is installed. */
function Offer({ packages }: { packages: readonly PackageRow[] }): ReactNode {
  const { data: examples = [] } = useQuery('deployments.examples', useHasRole('admin') ? {} : undefined);
  const offer = examples.find(({ name, version }) =>
    packages.some((row) => row.name === name && Version.parse(row.version).compareTo(Version.parse(version)) < 0),
  );
  if (!offer) return null;
  const action = <Button onClick={() => review({ kind: 'url', url: offer.url })}>Review the update…</Button>;
  return (
    <Notice tone="accent" icon={Sparkles} title={`Try ${offer.title ?? offer.name} ${offer.version}`} action={action}>
      {offer.description}
    </Notice>
  );
}

/** A recovery is shown until the next deployment. */
export function Notices({
  packages,
  latest,
}: {
  packages: readonly PackageRow[];
  latest?: DeploymentRecord;
}): ReactNode {
  return (
    <>
      {latest?.recovery && (
        <Notice tone="warning" title="The runtime has recovered a deployment">
          {latest.recovery}
        </Notice>
      )}
      <Jobs />
      <Offer packages={packages} />
    </>
  );
}
