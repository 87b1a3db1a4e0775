import { BundleException } from '../../../api';
import type { Output } from '../../../contract';
import type { bundleProcedures } from '../../../contract/bundles';
import { callError } from '../../../contract/transport/failures';
import type { Kernel } from '../../kernel/kernel';
import type { BundleRecord } from '../../kernel/lifecycle/record';
import { decodeText } from '../../kernel/text';
import type { Handlers, RuntimeContext } from '../context';
import { batched, deltaOf } from '../deltas';
import { describeFailure } from '../failures';
import { logFailure } from '../logging';
import { bundleDetail } from './bundle-detail';
import { bundleRows, recordById } from './bundle-rows';
import { setStartLevels } from './start-levels';

const PREVIEW_BYTES = 256 * 1024;

/** Resolves whatever can be, as an operator expects after any change. Giving up is logged: the change itself stands. */
export async function resolveAll({ kernel, log }: RuntimeContext): Promise<void> {
  try {
    await kernel.container.resolve().started;
  } catch (error) {
    logFailure(log, kernel.system, 'ERROR', error);
  }
}

/** Starts a bundle as an operator means it: lazily if it says so, and with a failure of its activator in the log. */
export async function startBundle(
  { kernel, log }: RuntimeContext,
  record: BundleRecord,
  transient = false,
): Promise<void> {
  try {
    if (!record.isSystem) await kernel.starter.start(record, { transient, activationPolicy: true });
  } catch (error) {
    if (error instanceof BundleException && error.type === 'ACTIVATOR_ERROR') logFailure(log, record, 'ERROR', error);
    throw error;
  }
}

export function refuseSystem(record: BundleRecord, verb: string): void {
  if (!record.isSystem) return;
  throw new BundleException(
    'INVALID_OPERATION',
    `The system bundle is the runtime itself, and cannot be ${verb} here.`,
    {
      remedy: 'Restart or stop the runtime instead.',
    },
  );
}

function entryPreview({ generation, label }: BundleRecord, path: string): Output<'bundles.entry'> {
  const bytes = generation.content.read(path);
  if (!bytes) throw callError('NOT_FOUND', `${label} has no file ${path}.`);
  const truncated = bytes.length > PREVIEW_BYTES;
  // Cut at a line's end, so as not to split a character.
  const end = truncated ? bytes.lastIndexOf(10, PREVIEW_BYTES) + 1 || PREVIEW_BYTES : bytes.length;
  const text = decodeText(bytes.subarray(0, end));
  return { size: bytes.length, truncated, text: text.includes('\0') ? undefined : text };
}

function publishChanges(context: RuntimeContext): void {
  const { kernel, emit, system } = context;
  let hadPending = false;
  const bundle = batched<BundleRecord>(context, (changed) => {
    // Whether a refresh is pending for a bundle depends on others, which are the ones that change.
    const pending = kernel.container.removalPending();
    const reached = pending.length > 0 || hadPending ? kernel.refresher.closure([...changed, ...pending]) : changed;
    hadPending = pending.length > 0;
    // The system bundle counts as modified whenever another is.
    emit('bundles.changed', deltaOf([...new Set([...reached, kernel.system])], bundleRows(kernel)));
  });
  const levels = batched<'levels'>(context, () => emit('startLevel.changed', levelsOf(kernel)));
  system.scope.own(kernel.changes.observe({ bundle, startLevel: () => levels('levels') }));
}

const levelsOf = ({ startLevels }: Kernel): Output<'startLevel.get'> => ({
  active: startLevels.active,
  initial: startLevels.initial,
});

export function bundleHandlers(context: RuntimeContext): Handlers<typeof bundleProcedures> {
  const { kernel } = context;
  const { table, container, starter, installer, refresher, startLevels } = kernel;
  const records = (ids: readonly number[]): BundleRecord[] => ids.map((id) => recordById(kernel, id));
  publishChanges(context);

  async function each(
    ids: readonly number[],
    act: (record: BundleRecord) => Promise<void>,
  ): Promise<Output<'bundles.start'>> {
    const outcomes: Output<'bundles.start'> = [];
    for (const id of new Set(ids)) {
      try {
        await act(recordById(kernel, id));
        outcomes.push({ id });
      } catch (error) {
        outcomes.push({ id, failure: describeFailure(error) });
      }
    }
    return outcomes;
  }

  return {
    'bundles.list': () => deltaOf(table.all(), bundleRows(kernel)).upserted,
    'bundles.detail': ({ id }) => bundleDetail(kernel, recordById(kernel, id)),
    'bundles.entries': ({ id }) => [...recordById(kernel, id).generation.content.paths()],
    'bundles.entry': ({ id, path }) => entryPreview(recordById(kernel, id), path),
    'bundles.start': ({ ids, transient }) => each(ids, (record) => startBundle(context, record, transient)),
    'bundles.stop': ({ ids, transient }) =>
      each(ids, (record) => {
        refuseSystem(record, 'stopped');
        return starter.stop(record, { transient });
      }),
    async 'bundles.uninstall'({ ids, refresh }) {
      const gone: BundleRecord[] = [];
      const outcomes = await each(ids, async (record) => {
        refuseSystem(record, 'uninstalled');
        await installer.uninstall(record);
        gone.push(record);
      });
      if (refresh) await refresher.refresh(gone);
      await resolveAll(context);
      return outcomes;
    },
    async 'bundles.resolve'({ ids }) {
      const wanted = ids ? records(ids) : table.all();
      await container.resolve(wanted).started;
      return { unresolved: wanted.filter(({ state }) => state === 'INSTALLED').map(({ id }) => id) };
    },
    async 'bundles.refresh'({ ids }) {
      const refreshed = await refresher.refresh(ids && records(ids));
      await resolveAll(context);
      return { refreshed: refreshed.map(({ id }) => id) };
    },
    'bundles.setStartLevel': ({ ids, level }) => each(ids, (record) => startLevels.setBundleLevel(record, level)),
    'startLevel.get': () => levelsOf(kernel),
    async 'startLevel.set'(levels) {
      await setStartLevels(kernel, levels);
      return {};
    },
  };
}
