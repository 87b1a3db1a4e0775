import { Version } from '../../../api';
import type { DeploymentSubject } from '../../../api/permissions/subjects';
import type { DeploymentJob, Phase } from '../../../contract/deployments';
import { refusal } from '../../services/deployment/failures';
import type { HistoryEntry } from '../../store/deployment-records';

export function operationOf(from: string | undefined, to: string | undefined): HistoryEntry['operation'] {
  if (to === undefined) return 'uninstall';
  if (from === undefined) return 'install';
  return Version.parse(to).compareTo(Version.parse(from)) < 0 ? 'downgrade' : 'update';
}

/** A deployment from when it is asked for until it has ended. */
export class Job {
  readonly #abort = new AbortController();
  #row: DeploymentJob;

  constructor(
    id: number,
    readonly subject: DeploymentSubject,
    version: string | undefined,
    private readonly publish: (row: DeploymentJob) => void,
  ) {
    const step = 'Wait for the deployment before it';
    this.#row = { id, name: subject.name, version, state: 'queued', phases: [], step, done: 0, total: 0 };
  }

  get row(): DeploymentJob {
    return this.#row;
  }

  get signal(): AbortSignal {
    return this.#abort.signal;
  }

  /** False once it is too late. */
  cancel(): boolean {
    if (this.#row.state !== 'queued' && this.#row.state !== 'running') return false;
    this.#abort.abort(refusal('CANCELLED', 'The deployment was cancelled.'));
    return true;
  }

  begin(phases: Phase[], total: number): void {
    this.#row = { ...this.#row, phases, total };
  }

  report(change: Partial<Pick<DeploymentJob, 'state' | 'phase' | 'step' | 'done'>> = {}): void {
    this.publish((this.#row = { ...this.#row, ...change }));
  }
}
