import type { BundleDetail } from '../../../../contract/bundles';
import { formatDiagnosis } from '../../../kernel/resolver';
import { defineCommands, misuse } from '../command';
import { pickBundle, pickOne, titleOf } from '../names';
import { table } from '../text';

function requirementRows({ requirements }: BundleDetail): string[][] {
  return requirements.map(({ namespace, name, range = '', resolution, providers }) => [
    namespace,
    `${name} ${range}`,
    providers.map(titleOf).join(', ') || (resolution === 'mandatory' ? 'not wired' : `not wired (${resolution})`),
  ]);
}

function capabilityRows({ capabilities }: BundleDetail): string[][] {
  return capabilities.map(({ namespace, name, version = '', substituted, users }) => [
    namespace,
    `${name} ${version}`,
    substituted ? 'substituted by an import' : users.map(titleOf).join(', ') || 'unused',
  ]);
}

export const commands = defineCommands([
  {
    name: 'diag',
    usage: '[NAME...]',
    summary: 'Explain why bundles do not resolve, root causes first',
    flags: { all: { short: 'a', summary: 'Show every root cause' } },
    async run({ call, args, flags }) {
      const rows = await call('bundles.list', {});
      const chosen = args.map((name) => pickBundle(rows, name));
      const diagnosis = await call('diagnosis.get', {});
      const labels = new Map(rows.map(({ id, label, version }) => [id, `${label} ${version}`]));
      const unresolved = diagnosis.unresolved.filter(
        ({ bundleId }) => args.length === 0 || chosen.some(({ id }) => id === bundleId),
      );
      const causes = new Set(unresolved.flatMap((entry) => entry.causes.map(({ id }) => id)));
      const bundleIds = args.length > 0 ? unresolved.map(({ bundleId }) => bundleId) : undefined;
      const fine = chosen.filter(({ id }) => !bundleIds?.includes(id));
      const lines = [
        ...fine.map((row) => `${titleOf(row)} is ${row.state}.${row.failure ? ` ${row.failure.message}` : ''}`),
        ...(unresolved.length > 0
          ? [
              formatDiagnosis(diagnosis, (id) => labels.get(id) ?? `bundle ${id}`, {
                bundleIds,
                ...(flags.all ? { limit: Infinity } : {}),
              }),
            ]
          : []),
      ];
      return {
        text: lines.join('\n') || 'All bundles resolve.',
        json: { rootCauses: diagnosis.rootCauses.filter(({ id }) => causes.has(id)), unresolved },
      };
    },
  },
  {
    name: 'headers',
    usage: 'NAME',
    summary: "Show a bundle's manifest headers",
    async run(shell) {
      const { headers } = await shell.call('bundles.detail', await pickOne(shell, shell.args[0]));
      return {
        text: headers.map(({ name, value }) => `${name}: ${value}`).join('\n'),
        json: Object.fromEntries(headers.map(({ name, value }) => [name, value])),
      };
    },
  },
  {
    name: 'inspect',
    usage: 'req|cap NAMESPACE NAME',
    summary:
      "Show a bundle's requirements with their providers, or its capabilities with their users; * is any namespace",
    async run(shell) {
      const [direction = '', pattern = '', name] = shell.args;
      const side = (['requirements', 'capabilities'] as const).find(
        (word) => direction !== '' && word.startsWith(direction.replace(/y$/, '')),
      );
      if (!side) throw misuse(`"${direction}" is neither req nor cap.`);
      const detail = await shell.call('bundles.detail', await pickOne(shell, name));
      const fits = ({ namespace }: { namespace: string }): boolean =>
        pattern === '*' || namespace === pattern || namespace.endsWith(`.${pattern}`);
      const shown = {
        ...detail,
        requirements: detail.requirements.filter(fits),
        capabilities: detail.capabilities.filter(fits),
      };
      return {
        text: table(side === 'requirements' ? requirementRows(shown) : capabilityRows(shown)) || 'None.',
        json: shown[side],
      };
    },
  },
  {
    name: 'services',
    usage: '[FILTER]',
    summary: 'List the services, or those that match an OSGi filter',
    async run({ call, args: [filter] }) {
      const ids = filter === undefined ? undefined : new Set(await call('services.match', { filter }));
      const json = (await call('services.list', {})).filter(({ id }) => ids?.has(id) ?? true);
      const labels = new Map((await call('bundles.list', {})).map(({ id, label }) => [id, label]));
      const cells = json.map((row) => [
        row.id,
        row.names.join(', '),
        labels.get(row.bundleId) ?? '',
        row.ranking,
        row.users.length,
      ]);
      return { text: table([['ID', 'Service', 'Bundle', 'Ranking', 'Users'], ...cells]), json };
    },
  },
]);
