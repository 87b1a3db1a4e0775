import type { Dependency, diagnosisProcedures } from '../../../contract/diagnosis';
import type { Kernel } from '../../kernel/kernel';
import type { Revision } from '../../kernel/module/revision';
import { blockedEdges } from '../../kernel/resolver';
import { forecast } from '../../kernel/wires/preview';
import type { Handlers, RuntimeContext } from '../context';
import { recordById } from './bundle-rows';
import { refuseSystem } from './bundles';
import { impactOf } from './impact';

function dependencies({ container, table }: Kernel): Dependency[] {
  const edges = new Map<string, Dependency>();
  const add = (requirer: Revision, provider: Revision, namespace: string, name: string, blocked: boolean): void => {
    const [from, to] = [requirer.bundleId, provider.bundleId];
    if (from === to || !table.get(to)) return;
    const edge = edges.get(`${from} ${to}`) ?? { from, to, blocked, via: [] };
    edges.set(`${from} ${to}`, edge);
    if (!edge.via.some((known) => known.namespace === namespace && known.name === name))
      edge.via.push({ namespace, name });
  };
  for (const { revision } of table.all()) {
    for (const { provider, capability } of container.wirings.get(revision)?.wires ?? []) {
      add(revision, provider, capability.namespace, capability.names[0] ?? '', false);
    }
  }
  for (const { requirer, provider, requirement } of container.ask(container.snapshot(), blockedEdges)) {
    add(requirer, provider, requirement.namespace, requirement.name ?? '', true);
  }
  return [...edges.values()];
}

export function diagnosisHandlers({ kernel }: RuntimeContext): Handlers<typeof diagnosisProcedures> {
  return {
    'diagnosis.get': () => kernel.container.diagnose(),
    'dependencies.list': () => dependencies(kernel),
    'bundles.preview'({ action, ids }) {
      const records = ids?.map((id) => recordById(kernel, id));
      if (action === 'refresh')
        return impactOf(kernel, forecast(kernel, { refresh: records ?? kernel.container.removalPending() }));
      for (const record of records ?? []) refuseSystem(record, 'uninstalled');
      return impactOf(kernel, forecast(kernel, { uninstall: records }));
    },
  };
}
