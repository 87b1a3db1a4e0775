import type { BundleRow } from '../../contract/bundles';
import { type Call, CallError } from '../../contract/client';
import type { Failure } from '../../contract/declare';
import type { Packed } from './pack';

export interface Deployed {
  readonly bundle: BundleRow;
  readonly updated: boolean;
  /** Why it does not run. */
  readonly failure?: Failure;
}

async function whyUnresolved(call: Call, id: number): Promise<Failure | undefined> {
  const { unresolved, rootCauses } = await call('diagnosis.get', {});
  const message = unresolved.find(({ bundleId }) => bundleId === id)?.reason;
  const remedy = rootCauses
    .filter(({ blocks }) => blocks.includes(id))
    .map((cause) => cause.remedy)
    .join('\n');
  return message === undefined ? undefined : { code: 'RESOLVE_ERROR', message, remedy };
}

/** Installs the bundle, or updates the one that was `previous` or else its namesake. Then refreshes and starts it. */
export async function deploy(call: Call, packed: Packed, previous?: BundleRow): Promise<Deployed> {
  const rows = await call('bundles.list', {});
  const namesakes = rows.filter(({ symbolicName }) => symbolicName === packed.symbolicName);
  const target =
    namesakes.find(({ version }) => version === packed.version) ??
    rows.find(({ id, location }) => id === previous?.id && location === previous.location) ??
    namesakes.at(-1);
  const staged = await call('staging.add', { kind: 'file', name: packed.fileName, bytes: packed.bytes });
  const refusal = staged.find(({ failure }) => failure)?.failure;
  if (refusal) throw new CallError(refusal);
  const items = staged.map(({ id }) => ({ id, updates: target?.id }));
  const [outcome] = await call('staging.commit', { items, start: true, refresh: true });
  const bundle = (await call('bundles.list', {})).find(({ id }) => id === outcome?.bundleId);
  if (!bundle) throw new CallError(outcome?.failure ?? { code: 'NOT_FOUND', message: 'It was uninstalled meanwhile.' });
  const unresolved = bundle.state === 'INSTALLED' ? await whyUnresolved(call, bundle.id) : undefined;
  return { bundle, updated: target !== undefined, failure: unresolved ?? outcome?.failure };
}
