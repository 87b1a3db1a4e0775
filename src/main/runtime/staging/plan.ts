import { BundleException } from '../../../api';
import { messageOf } from '../../../api/errors';
import type { Input, Output } from '../../../contract';
import { infoOf } from '../../../contract/permission-info';
import type { Kernel } from '../../kernel/kernel';
import { candidateGeneration, candidateRecord, checkCollisions } from '../../kernel/lifecycle/candidates';
import type { BundleRecord, Generation } from '../../kernel/lifecycle/record';
import { successionOf } from '../../kernel/lifecycle/succession';
import { regionsOf } from '../../kernel/regions';
import type { Model } from '../../kernel/regions/model';
import { Visibility } from '../../kernel/regions/visibility';
import { prepareGrant, withGrant } from '../../kernel/security/granting';
import { Rules } from '../../kernel/security/rules';
import { WiringPolicy } from '../../kernel/security/wiring-policy';
import { forecast } from '../../kernel/wires/preview';
import { recordById } from '../handlers/bundle-rows';
import { refuseSystem } from '../handlers/bundles';
import { impactOf } from '../handlers/impact';
import { grantView } from '../handlers/policy-views';
import { inRegion, type Item, place, type OwnStage } from './stage';
import { successionView } from './succession-view';

/** Makes the revisions that a batch would bring, refusing what its commit would refuse. */
class Rehearsal {
  readonly #added: BundleRecord[] = [];
  readonly #locations = new Set<string>();

  constructor(
    private readonly kernel: Kernel,
    private readonly stage: OwnStage,
    /** A copy of the digraph, which the new bundles join. */
    private readonly model: Model,
  ) {}

  install(item: Item, target: string | undefined): Generation {
    const { kernel } = this;
    const { location, region } = place(kernel, item, this.#locations, target);
    this.stage.checkLocation(location);
    const present = kernel.table.at(location);
    if (present) {
      throw new BundleException(
        'DUPLICATE_BUNDLE_ERROR',
        `${present.label} is installed from this location already. Update it instead.`,
      );
    }
    const record = candidateRecord(
      kernel,
      kernel.installer.nextId + this.#added.length,
      location,
      item.artifact,
      item.name,
    );
    const among = [...kernel.table.named(record.revision.symbolicName), ...this.#added];
    inRegion(kernel, region, [location], () =>
      checkCollisions(kernel, { revision: record.revision, name: item.name }, 'INSTALLING', kernel.system, among),
    );
    this.model.move(record.id, region ?? regionsOf(kernel).regionFor(kernel.system.id));
    this.#added.push(record);
    return record.generation;
  }

  update(item: Item, id: number): Generation {
    const record = recordById(this.kernel, id);
    refuseSystem(record, 'updated');
    this.stage.checkLocation(record.location);
    const generation = candidateGeneration(this.kernel, record, item.artifact, item.name);
    const { revision } = generation;
    checkCollisions(this.kernel, { revision, name: item.name }, 'UPDATING', record, [
      ...this.kernel.table.named(revision.symbolicName),
      ...this.#added,
    ]);
    return generation;
  }
}

/** Says what committing a batch would do, and changes nothing. */
export function plan(kernel: Kernel, stage: OwnStage, batch: Input<'staging.plan'>): Output<'staging.plan'> {
  stage.checkGrants(batch.items);
  const regions = regionsOf(kernel);
  const model = regions.model.copy();
  return regions.suppose(new Visibility(model), () =>
    rehearse(kernel, stage, batch, new Rehearsal(kernel, stage, model)),
  );
}

function rehearse(
  kernel: Kernel,
  stage: OwnStage,
  { items, region }: Input<'staging.plan'>,
  rehearsal: Rehearsal,
): Output<'staging.plan'> {
  const present = kernel.security.policy.state;
  let state = present;
  const attempts = items.map(({ id, updates, grant }) => {
    try {
      const item = stage.get(id);
      const generation = updates === undefined ? rehearsal.install(item, region) : rehearsal.update(item, updates);
      const prepared = grant && prepareGrant(kernel, generation, grant.map(infoOf));
      if (prepared) state = withGrant(state, generation, prepared);
      const succession =
        updates === undefined
          ? undefined
          : successionView(kernel, successionOf(kernel, generation.record.generation, generation));
      return { id, revision: generation.revision, granted: prepared && grantView(kernel, prepared), succession };
    } catch (error) {
      return { id, refusal: messageOf(error) };
    }
  });
  const policy = state === present ? undefined : new WiringPolicy(kernel, new Rules(kernel, state));
  const future = forecast(kernel, { revisions: attempts.flatMap(({ revision }) => revision ?? []), policy });
  const reasons = new Map(future.diagnosis.unresolved.map(({ bundleId, reason }) => [bundleId, reason]));
  return {
    items: attempts.map(({ id, revision, granted, succession, refusal }) => {
      if (!revision) return { id, verdict: 'refused', reason: refusal };
      if (future.revisions.get(revision.bundleId) !== revision) {
        return { id, verdict: 'refused', reason: 'A later file of this batch updates the same bundle.' };
      }
      return future.wirings.has(revision)
        ? { id, verdict: 'resolves', granted, succession }
        : { id, verdict: 'unresolved', reason: reasons.get(revision.bundleId), granted, succession };
    }),
    impact: impactOf(kernel, future),
  };
}
