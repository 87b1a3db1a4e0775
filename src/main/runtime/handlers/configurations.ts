import { Filter } from '../../../api';
import { isSecretKey } from '../../../api/config/typed';
import type { Input, Output } from '../../../contract';
import type { ConfigurationEffects, configurationProcedures } from '../../../contract/configurations';
import { callError } from '../../../contract/transport/failures';
import { ConfigurationService } from '../../services/config/configuration-admin';
import { assertRevision, ConflictException, type Draft, plan, shownProperties } from '../../services/config/editing';
import { matchesFilter } from '../../services/config/facades';
import { assertWritable, type Entry, revised } from '../../services/config/repository';
import { readConfigurationFile, writeConfigurationFile } from '../configurations/files';
import { Rows } from '../configurations/rows';
import type { Handlers, RuntimeContext } from '../context';
import { batched } from '../deltas';

/** How long a change waits to tell what its targets made of it. */
const OUTCOME_MS = 1_000;
const OUTCOME_STEP_MS = 5;

function withConflicts<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof ConflictException ? callError('CONFLICT', error.message, error.remedy) : error;
  }
}

export function configurationHandlers(context: RuntimeContext): Handlers<typeof configurationProcedures> {
  const touched = batched<string>(context, (pids) => {
    const delta = rows.delta(pids);
    if (delta.upserted.length + delta.removed.length > 0) context.emit('configurations.changed', delta);
  });
  const service = new ConfigurationService(context.services, context.log, touched);
  const rows: Rows = new Rows(service);
  const { repository } = service;
  // Later, since the policy may change again within the same operation.
  const policyChanged = batched<true>(context, () => service.policyChanged());
  context.system.scope.own(context.kernel.security.observe(() => policyChanged(true)));

  function stored(pid: string): Entry {
    const entry = repository.get(pid);
    if (entry?.values) return entry;
    throw callError('NOT_FOUND', `There is no configuration ${pid}.`, '"config list" lists them.');
  }

  async function save(drafts: readonly Draft[], dryRun = false): Promise<ConfigurationEffects> {
    const changes = withConflicts(() => plan(repository, drafts));
    if (dryRun) return changes.map(({ pid, effect }) => ({ pid, effect, targets: [] }));
    repository.commit(changes.filter(({ effect }) => effect !== 'unchanged'));
    const isPending = (): boolean =>
      changes.some(({ pid }) => rows.targetsOf(pid).some(({ state }) => state === 'pending'));
    for (let waited = 0; waited < OUTCOME_MS && isPending(); waited += OUTCOME_STEP_MS)
      await new Promise((resolve) => setTimeout(resolve, OUTCOME_STEP_MS));
    return changes.map(({ pid, effect, next }) => ({
      pid,
      effect,
      revision: next?.revision,
      targets: rows.targetsOf(pid),
    }));
  }

  function exportAs(
    { pids, name = '.json' }: Input<'configurations.export'>,
    secrets: boolean,
  ): Output<'configurations.export'> {
    const drafts = (pids?.map(stored) ?? repository.all().filter(({ values }) => values)).map((entry) => ({
      pid: entry.pid,
      location: entry.learned ? undefined : entry.location,
      properties: shownProperties(entry, secrets),
    }));
    const withheld = drafts.flatMap(({ properties }) => properties).filter(({ text }) => text === undefined).length;
    return { text: writeConfigurationFile(name, drafts), count: drafts.length, withheld };
  }

  function matches(filter: Filter, entry: Entry | undefined): boolean {
    const values = entry?.values?.filter(([key]) => !isSecretKey(key));
    return entry !== undefined && values !== undefined && matchesFilter(filter, { ...entry, values });
  }

  return {
    'configurations.list'({ filter: text }) {
      const filter = text === undefined ? undefined : Filter.parse(text);
      return rows.all().filter(({ pid }) => !filter || matches(filter, repository.get(pid)));
    },
    'configurations.reveal': ({ pid }) => shownProperties(stored(pid), true),
    'configurations.save': (draft) => save([draft]),
    'configurations.delete'({ pid, revision }) {
      const entry = stored(pid);
      withConflicts(() => assertRevision(pid, entry, revision));
      assertWritable(entry);
      repository.commit([{ pid, next: undefined }]);
      return {};
    },
    'configurations.setReadOnly'({ pid, readOnly }) {
      repository.put(revised(stored(pid), { readOnly }));
      return {};
    },
    'configurations.import': ({ files, dryRun }) =>
      save(
        files.flatMap(({ name, bytes }) => readConfigurationFile(name, bytes)),
        dryRun,
      ),
    'configurations.export': (selection) => exportAs(selection, false),
    'configurations.exportWithSecrets': (selection) => exportAs(selection, true),
  };
}
