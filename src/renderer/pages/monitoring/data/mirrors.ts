import type { VariableRow } from '../../../../contract/monitoring/variables';
import { client } from '../../../state/client';
import { createMirror } from '../../../state/mirror';

export const variables = createMirror<VariableRow>(
  () => client.call('monitor.variables', {}),
  (listener) => client.on('monitor.variablesChanged', listener),
);

export const jobs = createMirror(
  () => client.call('monitor.jobs', {}),
  (listener) => client.on('monitor.jobsChanged', listener),
);

const indexes = new WeakMap<readonly VariableRow[], ReadonlyMap<string, VariableRow>>();

function byPath(rows: readonly VariableRow[]): ReadonlyMap<string, VariableRow> {
  const index = indexes.get(rows) ?? new Map(rows.map((row) => [row.path, row]));
  indexes.set(rows, index);
  return index;
}

export const variableAt = (path: string): VariableRow | undefined => byPath(variables.use.getState().rows).get(path);

export const useVariable = (path = ''): VariableRow | undefined => variables.use(({ rows }) => byPath(rows).get(path));
