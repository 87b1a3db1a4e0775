import { create } from 'zustand';
import type { Failure } from '../../../contract/declare';
import type { DeploymentJob, PackageRow } from '../../../contract/deployments';
import { client, failureOf } from '../../state/client';
import { onSync } from '../../state/session';

interface Deployments {
  packages?: readonly PackageRow[];
  jobs: readonly DeploymentJob[];
  /** Counts the deployments that have ended, so that histories and plans are fetched again. */
  revision: number;
  failure?: Failure;
}

export const useDeployments = create<Deployments>(() => ({ jobs: [], revision: 0 }));

/** Events and answers arrive in order, so a list is never older than an event before it. */
export async function loadDeployments(): Promise<void> {
  try {
    useDeployments.setState({ ...(await client.call('deployments.list', {})), failure: undefined });
  } catch (thrown) {
    useDeployments.setState({ failure: failureOf(thrown) });
  }
}

export function startDeployments(): void {
  onSync(loadDeployments);
  client.on('deployments.progress', (job) =>
    useDeployments.setState(({ jobs }) => ({
      jobs: [...jobs.filter(({ id }) => id !== job.id), job].sort((a, b) => a.id - b.id),
    })),
  );
  client.on('deployments.changed', ({ name, row, ended }) =>
    useDeployments.setState(({ packages, jobs, revision }) => ({
      packages: packages && [...packages.filter((one) => one.name !== name), ...(row ? [row] : [])],
      jobs: jobs.filter(({ id }) => id !== ended),
      revision: revision + 1,
    })),
  );
}
