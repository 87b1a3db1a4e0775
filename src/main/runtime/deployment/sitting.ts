import {
  type Bundle,
  DeploymentCustomizerPermission,
  type DeploymentPackage,
  type DeploymentSession,
  IllegalArgumentException,
  IllegalStateException,
  SecurityException,
} from '../../../api';
import { dataFile } from '../../kernel/lifecycle/data-area';
import { frozen } from '../../services/deployment/facades';
import { Participants } from '../../services/deployment/participants';
import type { PackageRecord } from '../../store/deployment-records';
import { locateProcessor } from './checks';
import { saveDataArea } from './data-areas';
import { bundlesOf, locationOf } from './manifest';
import { milliseconds, type Site } from './site';

const callTimeout = (site: Site): number => milliseconds(site, 'mortise.deployment.call.timeout', 60_000);

export interface Sides {
  /** The source and the target, as far as there are any. */
  readonly records: readonly PackageRecord[];
  readonly source: DeploymentPackage;
  readonly target: DeploymentPackage;
}

/** The resource processors' side of one deployment: who has joined, and what has been lent to them. */
export class Sitting {
  readonly participants: Participants;
  readonly #loans = new Map<string, () => void>();
  #ended = false;

  constructor(
    private readonly site: Site,
    private readonly sides: Sides,
  ) {
    this.participants = new Participants({
      host: site.services,
      timeoutMs: callTimeout(site),
      locate: (pid) => locateProcessor(site, pid, sides.records),
      sessionFor: (processor) =>
        frozen<DeploymentSession>({
          getSourceDeploymentPackage: () => sides.source,
          getTargetDeploymentPackage: () => sides.target,
          getDataFile: (bundle) => this.#lend(bundle, processor),
        }),
    });
  }

  end(): void {
    this.#ended = true;
    for (const takeBack of this.#loans.values()) takeBack();
    this.#loans.clear();
    if (!this.site.system.scope.closed) this.participants.release();
  }

  #lend(bundle: Bundle, processor: Bundle): string {
    const { kernel, services } = this.site;
    if (this.#ended) throw new IllegalStateException('The deployment session has ended.');
    const [owner, borrower] = [kernel.table.recordOf(bundle), kernel.table.recordOf(processor)];
    const members = this.sides.records.flatMap((record) => bundlesOf(record).map((section) => section.bundle));
    const at = (location: string): typeof members => members.filter((one) => locationOf(one.symbolicName) === location);
    const [member] = at(owner.location);
    if (!member) throw new SecurityException(`${owner.label} is not a bundle of the package that is being deployed.`);
    if (!at(borrower.location).some(({ customizer }) => customizer)) {
      throw new SecurityException(`${borrower.label} is not a customizer of the package that is being deployed.`, {
        remedy: 'Put it into the package, with "DeploymentPackage-Customizer: true" in its section.',
      });
    }
    const permission = new DeploymentCustomizerPermission({ name: member.symbolicName }, 'privatearea');
    kernel.security.check(permission, borrower.generation);
    const folder = dataFile(kernel, owner);
    if (folder === undefined)
      throw new IllegalArgumentException(`${owner.label} is a fragment, which has no data area.`);
    const key = `${owner.id} ${borrower.id}`;
    if (this.#loans.has(key)) return folder;
    saveDataArea(kernel, owner.id);
    services.privileged(() => this.#loans.set(key, kernel.security.lendDataArea(owner, borrower)));
    return folder;
  }
}
