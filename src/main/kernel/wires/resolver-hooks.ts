import { BundleException, Namespace, type ResolverHook, ResolverHookFactory, type Shrinkable } from '../../../api';
import { messageOf } from '../../../api/errors';
import type { Kernel } from '../kernel';
import type { Capability, Requirement, Revision } from '../module/revision';
import type { Registration } from '../registry/registration';
import type { Restrictions, Veto } from '../resolver/problem';
import { ShrinkableSet } from '../shrinkable';

/** A factory of the framework's own with this property set to `region` has its vetoes explained as a region's. */
export const VETO_KIND = 'mortise.veto.kind';

interface Participant {
  readonly factory: Registration;
  readonly hook: ResolverHook;
}

const identityOf = (revision: Revision): Capability[] =>
  revision.capabilities.filter(({ namespace }) => namespace === Namespace.IDENTITY).slice(0, 1);

/** The resolver hooks of one resolve (Core 53.2). If one throws or is unregistered, the resolve fails. */
export class ResolverHooks implements Restrictions {
  readonly #participants: Participant[] = [];

  constructor(private readonly kernel: Kernel) {}

  /** Factories that are registered later take no part. */
  begin(triggers: readonly Revision[]): void {
    const { hooks, views } = this.kernel;
    const factories = hooks.registrations(ResolverHookFactory);
    const seen = Object.freeze(factories.length > 0 ? triggers.map((revision) => views.revision(revision)) : []);
    for (const factory of factories) {
      const hook = this.#guarded(factory, () =>
        hooks.call(factory, (service: ResolverHookFactory) => service.begin(seen)),
      );
      if (hook) this.#participants.push({ factory, hook });
    }
  }

  /** Tells every hook that is left, and then throws the first failure. */
  end(): void {
    const failures: unknown[] = [];
    for (const participant of this.#participants.splice(0)) {
      try {
        this.#call(participant, (hook) => hook.end?.());
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
  }

  vetoRevisions(revisions: readonly Revision[]): Map<Revision, Veto> {
    const view = (revision: Revision) => this.kernel.views.revision(revision);
    return this.#shrink(revisions, view, (hook, candidates) => hook.filterResolvable?.(candidates));
  }

  vetoMatches(requirement: Requirement, capabilities: readonly Capability[]): Map<Capability, Veto> {
    const { views } = this.kernel;
    return this.#shrink(
      capabilities,
      (capability) => views.capability(capability),
      (hook, candidates) => hook.filterMatches?.(views.requirement(requirement), candidates),
    );
  }

  singletonCollisions(singleton: Revision, others: readonly Revision[]): Revision[] {
    const { views } = this.kernel;
    const [identity] = identityOf(singleton);
    const excused = this.#shrink(
      others.flatMap(identityOf),
      (capability) => views.capability(capability),
      (hook, collisions) => identity && hook.filterSingletonCollisions?.(views.capability(identity), collisions),
    );
    return others.filter((other) => !identityOf(other).some((capability) => excused.has(capability)));
  }

  #shrink<T, V>(
    items: readonly T[],
    view: (item: T) => V,
    call: (hook: ResolverHook, left: Shrinkable<V>) => void,
  ): Map<T, Veto> {
    const vetoes = new Map<T, Veto>();
    if (this.#participants.length === 0) return vetoes;
    const behind = new Map(items.map((item) => [view(item), item]));
    const left = new Set(behind.keys());
    for (const participant of this.#participants) {
      const onDelete = (seen: V, reason: string | undefined): void =>
        void vetoes.set(behind.get(seen) as T, vetoOf(participant.factory, reason));
      this.#call(participant, (hook) => call(hook, new ShrinkableSet(left, onDelete)));
    }
    // A copy, since a hook may keep its collection and change it later.
    return new Map(vetoes);
  }

  #call({ factory, hook }: Participant, call: (hook: ResolverHook) => void): void {
    this.#guarded(factory, () => this.kernel.calls.enter(factory.owner, () => call(hook)));
  }

  #guarded<T>(factory: Registration, call: () => T): T {
    const rejection = (problem: string, cause?: unknown): BundleException =>
      new BundleException('REJECTED_BY_HOOK', `The resolver hook of ${factory.owner.label} ${problem}`, {
        remedy: 'Nothing was resolved. Try again; if it fails again, mend or stop that bundle.',
        cause,
      });
    const assertRegistered = (): void => {
      if (factory.state !== 'registered') throw rejection('was unregistered during the resolve.');
    };
    assertRegistered();
    let result: T;
    try {
      result = call();
    } catch (cause) {
      throw rejection(`failed: ${messageOf(cause)}`, cause);
    }
    assertRegistered();
    return result;
  }
}

function vetoOf({ owner, properties }: Registration, reason: string | undefined): Veto {
  if (owner.isSystem && properties.get(VETO_KIND) === 'region') return { kind: 'region', by: reason ?? 'a region' };
  const hook = `the resolver hook of ${owner.label}`;
  return { kind: 'hook', by: reason === undefined ? hook : `${reason} (${hook})` };
}
