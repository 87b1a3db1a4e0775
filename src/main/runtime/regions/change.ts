import { Namespace } from '../../../api';
import type { Draft, DraftImpact } from '../../../contract/regions';
import type { Kernel } from '../../kernel/kernel';
import type { BundleRecord } from '../../kernel/lifecycle/record';
import type { Capability } from '../../kernel/module/revision';
import { regionsOf } from '../../kernel/regions';
import { capabilitySubject, serviceSubject, Visibility } from '../../kernel/regions/visibility';
import { sharesClassSpace } from '../../kernel/registry/class-space';
import { forecast } from '../../kernel/wires/preview';
import type { RuntimeContext } from '../context';
import { resolveAll } from '../handlers/bundles';
import { impactOf } from '../handlers/impact';
import { modelOf } from './drafts';

/** What a draft would do to the bundles as they are now. */
export class Change {
  readonly #next: Visibility;
  readonly #hiddenServices: DraftImpact['hiddenServices'];
  /** The bundles to refresh. */
  readonly #roots: BundleRecord[];

  constructor(
    private readonly kernel: Kernel,
    draft: Draft,
  ) {
    this.#next = new Visibility(modelOf(kernel, draft));
    this.#hiddenServices = this.#findHiddenServices();
    const users = this.#hiddenServices.map(({ userId }) => userId);
    const ids = new Set([...users, ...this.#miswired(), ...this.#rivalSingletons(), ...this.#misinformed()]);
    this.#roots = kernel.table.all().filter(({ id, isSystem }) => ids.has(id) && !isSystem);
  }

  preview(): DraftImpact {
    const { kernel } = this;
    const future = regionsOf(kernel).suppose(this.#next, () => forecast(kernel, { refresh: this.#roots }));
    return { impact: impactOf(kernel, future), hiddenServices: this.#hiddenServices };
  }

  async apply(context: RuntimeContext): Promise<void> {
    const { container, refresher } = this.kernel;
    // First, so that a crash before the refresh cannot bring back wires that the new rules forbid.
    container.saved.forget(refresher.closure(this.#roots).map(({ id }) => id));
    regionsOf(this.kernel).model.become(this.#next.model);
    if (this.#roots.length > 0) await refresher.refresh(this.#roots);
    await resolveAll(context);
  }

  #sees(viewer: number, capability: Capability): boolean {
    return this.#next.sees(viewer, capabilitySubject(this.kernel.views.capability(capability)));
  }

  #findHiddenServices(): DraftImpact['hiddenServices'] {
    return this.kernel.registry.all().flatMap(({ id: serviceId, names, reference, users }) => {
      const subject = serviceSubject(reference);
      return users
        .filter(({ id }) => !this.#next.sees(id, subject))
        .map(({ id }) => ({
          serviceId,
          name: names.join(', '),
          userId: id,
          reason: `Hidden by ${this.#next.obstacle(id, subject)}.`,
        }));
    });
  }

  /** Those with a wire to what they will not see. An uninstalled provider has no region, and awaits its own refresh. */
  #miswired(): number[] {
    const { container, table } = this.kernel;
    return [...container.wirings.values()]
      .flatMap(({ wires }) => wires)
      .filter(({ capability }) => table.get(capability.revision.bundleId))
      .filter(({ requirement, capability }) => !this.#sees(requirement.revision.bundleId, capability))
      .map(({ requirement }) => requirement.revision.bundleId);
  }

  /** Of two resolved singletons that come into view of each other, the one installed later gives way. */
  #rivalSingletons(): number[] {
    const { container, table, views } = this.kernel;
    const identities = table
      .all()
      .filter(({ revision }) => revision.singleton && container.wirings.has(revision))
      .flatMap(({ revision }) => revision.capabilities.find(({ namespace }) => namespace === Namespace.IDENTITY) ?? []);
    const { visibility: now } = regionsOf(this.kernel);
    const comesIntoView = ({ revision }: Capability, other: Capability): boolean =>
      this.#sees(revision.bundleId, other) && !now.sees(revision.bundleId, capabilitySubject(views.capability(other)));
    return [...Map.groupBy(identities, ({ revision }) => revision.symbolicName).values()].flatMap((group) =>
      group
        .filter((own, index) => group.slice(0, index).some((it) => comesIntoView(own, it) || comesIntoView(it, own)))
        .map(({ revision }) => revision.bundleId),
    );
  }

  /** No event tells a listener that a service has come into view or left it, so its bundle starts afresh. */
  #misinformed(): number[] {
    const { kernel } = this;
    const { visibility: now } = regionsOf(kernel);
    return kernel.registry.events.listeners
      .all()
      .filter(
        ({ owner: { record }, filter, all }) =>
          !record.isSystem &&
          kernel.registry.matching(undefined, filter).some((registration) => {
            const subject = serviceSubject(registration.reference);
            const differs = now.sees(record.id, subject) !== this.#next.sees(record.id, subject);
            return differs && (all || sharesClassSpace(kernel, registration, record));
          }),
      )
      .map(({ owner }) => owner.record.id);
  }
}
