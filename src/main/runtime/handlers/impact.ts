import { describePermission } from '../../../api';
import type { Impact } from '../../../contract/diagnosis';
import type { Kernel } from '../../kernel/kernel';
import type { BundleRecord } from '../../kernel/lifecycle/record';
import type { Revision } from '../../kernel/module/revision';
import type { Wiring } from '../../kernel/module/wiring';
import { grantedTo } from '../../kernel/security/personal-grants';
import type { Forecast } from '../../kernel/wires/preview';
import { wireEnd } from './bundle-rows';

type Change = Impact['rewired'][number]['changes'][number];

/** Each wire's provider, under what it provides. Requirements themselves differ from revision to revision. */
function providers(
  wiring: Wiring | undefined,
): Map<string, { namespace: string; name: string; providers: Revision[] }> {
  const groups = Map.groupBy(
    wiring?.wires ?? [],
    ({ capability }) => `${capability.namespace} ${capability.names[0] ?? ''}`,
  );
  return new Map(
    [...groups].map(([key, wires]) => {
      const { namespace = '', names = [] } = wires[0]?.capability ?? {};
      return [key, { namespace, name: names[0] ?? '', providers: wires.map(({ provider }) => provider) }];
    }),
  );
}

function wireChanges(kernel: Kernel, before: Wiring | undefined, after: Wiring | undefined): Change[] {
  const [old, next] = [providers(before), providers(after)];
  return [...new Map([...old, ...next])].flatMap(([key, { namespace, name }]) => {
    const [were = [], are = []] = [old.get(key)?.providers, next.get(key)?.providers];
    const [lost, gained] = [were.filter((one) => !are.includes(one)), are.filter((one) => !were.includes(one))];
    return Array.from({ length: Math.max(lost.length, gained.length) }, (_, index): Change => {
      const [from, to] = [lost[index], gained[index]];
      return {
        namespace,
        name,
        from: from && wireEnd(kernel, from),
        to: to && { ...wireEnd(kernel, to), stale: false },
      };
    });
  });
}

/** Compares a forecast with the present, for the bundles that are installed now. */
export function impactOf(kernel: Kernel, { revisions, wirings, refreshed, diagnosis }: Forecast): Impact {
  const impact: Impact = { restarted: [], rewired: [], broken: [], mended: [] };
  const reasonFor = ({ id }: BundleRecord): string =>
    diagnosis.unresolved.find(({ bundleId }) => bundleId === id)?.reason ?? '';
  for (const record of kernel.table.all()) {
    const revision = revisions.get(record.id);
    const { id, label, version } = wireEnd(kernel, record.revision);
    if (!revision) {
      const permissions = grantedTo(kernel.security.policy.state, id).map((info) => describePermission(info).text);
      if (permissions.length > 0) (impact.revoked ??= []).push({ id, label, version, permissions });
      continue;
    }
    const [before, after] = [kernel.container.wirings.get(record.revision), wirings.get(revision)];
    const running = record.activation !== undefined;
    if (before && !after) impact.broken.push({ id, label, version, reason: reasonFor(record), running });
    if (!before && after) impact.mended.push({ id, label, version });
    if (!before || !after || !refreshed.has(id)) continue;
    if (running) impact.restarted.push({ id, label, version });
    const changes = wireChanges(kernel, before, after);
    if (changes.length > 0) impact.rewired.push({ id, label, version, changes });
  }
  return impact;
}
