import type { Input, Output } from '../../contract';
import { useBundles } from '../state/bundles';
import { client, failureOf } from '../state/client';
import type { Item } from './store';

type Results = Output<'staging.commit'>;

function isOn(id: number): boolean {
  const bundle = useBundles.getState().byId.get(id);
  return Boolean(bundle && (bundle.autostart || bundle.state === 'ACTIVE'));
}

async function grantAll(results: Results, items: readonly Item[]): Promise<void> {
  for (const result of results) {
    const { bundleId } = result;
    const permissions = items.find(({ staged }) => staged?.id === result.id)?.grant;
    if (bundleId === undefined || !permissions) continue;
    try {
      await client.call('policy.grant', { bundleId, permissions });
      // It may have failed to resolve for lack of the grant.
      result.failure = undefined;
    } catch (thrown) {
      const failure = failureOf(thrown);
      result.failure = { ...failure, message: `Nothing was granted. ${failure.message}` };
    }
  }
}

/**
 * A grant is an admin's call of its own, and can name only what an installed bundle asks for. So a batch with grants is
 * committed with nothing started, and a bundle that an update would restart is stopped first.
 */
export async function commitWithGrants(
  batch: Input<'staging.commit'>,
  items: readonly Item[],
  isCancelled: () => boolean,
): Promise<Results> {
  if (!items.some(({ grant }) => grant)) return client.call('staging.commit', batch);
  const paused = items.flatMap(({ grant, updates }) =>
    grant && updates !== undefined && isOn(updates) ? updates : [],
  );
  if (paused.length > 0) await client.call('bundles.stop', { ids: paused });
  const results = await client.call('staging.commit', { ...batch, start: false });
  await grantAll(results, items);

  const startable = new Set(items.flatMap(({ staged }) => (staged?.bundle.startable ? staged.id : [])));
  const wanted = results.flatMap(({ id, bundleId, failure }) =>
    startable.has(id) && !failure ? (bundleId ?? []) : [],
  );
  for (const id of new Set([...paused, ...(batch.start ? wanted : [])])) {
    if (isCancelled() && !paused.includes(id)) break;
    const [outcome] = await client.call('bundles.start', { ids: [id] });
    const result = results.find(({ bundleId }) => bundleId === id);
    if (result) result.failure ??= outcome?.failure;
  }
  return results;
}
