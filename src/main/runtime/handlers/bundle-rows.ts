import type { BundleRow, WireEnd } from '../../../contract/bundles';
import type { Failure } from '../../../contract/declare';
import { callError } from '../../../contract/transport/failures';
import type { Kernel } from '../../kernel/kernel';
import { fileNameOf } from '../../kernel/lifecycle/locations';
import type { BundleRecord } from '../../kernel/lifecycle/record';
import type { Revision } from '../../kernel/module/revision';
import { localizedHeaders } from '../../kernel/wires/localization';
import { describeFailure } from '../failures';

export function recordById(kernel: Kernel, id: number): BundleRecord {
  const record = kernel.table.get(id);
  if (!record) throw callError('NOT_FOUND', `There is no bundle ${id}.`, 'It may have been uninstalled.');
  return record;
}

export function bundleLabel({ revision, location }: BundleRecord): string {
  return revision.symbolicName ?? fileNameOf(location);
}

export function wireEnd(kernel: Kernel, revision: Revision): WireEnd {
  const { record } = kernel.table.generationOf(revision);
  return {
    id: revision.bundleId,
    label: revision.symbolicName ?? bundleLabel(record),
    version: revision.version.toString(),
    stale: !kernel.container.isCurrent(revision),
  };
}

/** What tells a bundle from others, installed or not. */
export function identityOf(
  kernel: Kernel,
  record: BundleRecord,
): Pick<BundleRow, 'symbolicName' | 'label' | 'name' | 'version' | 'kind' | 'fragment'> {
  const { revision, generation } = record;
  return {
    symbolicName: revision.symbolicName,
    label: bundleLabel(record),
    name: localizedHeaders(kernel, record).get('Bundle-Name'),
    version: revision.version.toString(),
    kind: record.isSystem ? 'system' : generation.java ? 'java' : generation.form === 'npm' ? 'npm' : 'javascript',
    fragment: revision.isFragment,
  };
}

function failureOfBundle({ failure, settings }: BundleRecord): Failure | undefined {
  if (settings.flag === undefined) return failure === undefined ? undefined : describeFailure(failure);
  return {
    code: 'QUARANTINED',
    message: settings.flag,
    remedy: 'Update it with a mended version, or start it to try again.',
  };
}

/** Gives the function that makes rows, which holds for as long as nothing changes. */
export function bundleRows(kernel: Kernel): (record: BundleRecord) => BundleRow | undefined {
  const pending = new Set(kernel.container.removalPending());
  const usesStale = ({ revision }: BundleRecord): boolean =>
    pending.size > 0 &&
    (kernel.container.wirings.get(revision)?.wires ?? []).some(({ capability, provider }) =>
      [provider, capability.revision].some((end) => !kernel.container.isCurrent(end)),
    );
  return (record) => {
    const { id, state, location, lastModified, settings } = record;
    if (state === 'UNINSTALLED' || !kernel.table.has(record)) return undefined;
    return {
      ...identityOf(kernel, record),
      id,
      state,
      location,
      lastModified,
      startLevel: settings.startLevel,
      autostart: settings.autostart !== 'stopped',
      refreshPending: pending.has(record) || usesStale(record),
      failure: failureOfBundle(record),
    };
  };
}
