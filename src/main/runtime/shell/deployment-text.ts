import type { DeploymentPlan, DeploymentRecord, PackageRow } from '../../../contract/deployments';
import { impactText } from './impact-text';
import { table } from './text';

const section = (title: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? [title, ...lines.flatMap((line) => line.split('\n')).map((line) => `  ${line}`)] : [];
const rows = (title: string, cells: string[][]): string[] => section(title, cells.length > 0 ? [table(cells)] : []);

const versionsOf = ({ from, to }: { from?: string; to?: string }): string =>
  from && to && from !== to ? `${from} -> ${to}` : (to ?? from ?? '');

function provenance({ signers, region }: Pick<PackageRow, 'signers' | 'region'>): string[] {
  return [
    ...signers.map(({ subject, trusted }) => `Signed by ${subject}${trusted ? '' : ', who is not trusted'}.`),
    ...(signers.length > 0 ? [] : ['Not signed.']),
    ...(region === undefined ? [] : [`Region: ${region}`]),
  ];
}

export function packageText(row: PackageRow): string {
  return [
    `${row.name} ${row.version}${row.title ? ` (${row.title})` : ''}`,
    ...(row.description ? [row.description] : []),
    ...provenance(row),
    ...(row.previous ? [`"dp back ${row.name}" goes back to ${row.previous}.`] : []),
    ...rows(
      'Bundles:',
      row.bundles.map(({ symbolicName, version, id, customizer }) => [
        symbolicName,
        version,
        id === undefined ? 'uninstalled by hand' : `[${id}]`,
        customizer ? 'customizer' : '',
      ]),
    ),
    ...section(
      'Resources:',
      row.resources.flatMap(({ path, processor, items }) => [
        processor ? `${path} (${processor})` : path,
        ...items.map(({ noun, key, edited }) => `  ${noun} ${key}${edited ? ', edited since' : ''}`),
      ]),
    ),
  ].join('\n');
}

export function planText(plan: DeploymentPlan): string {
  const { name, version, operation, from, fixPack, bundles, items, problems } = plan;
  if (operation === 'none') return `${name} ${version} is installed already.`;
  const itemised = new Set(items.map(({ resource }) => resource));
  const lose = ({ edited, change }: DeploymentPlan['items'][number]): string =>
    edited ? `an operator's edit ${change === 'kept' ? 'stays' : 'is lost'}` : '';
  return [
    `Would ${operation} ${name} ${versionsOf({ from, to: version })}${fixPack ? `, by a fix package for ${fixPack}` : ''}.`,
    ...provenance(plan),
    ...rows(
      'Bundles:',
      bundles.map((one) => [one.change, one.symbolicName, versionsOf(one), one.restarted ? 'restarted' : '']),
    ),
    ...rows('Resources:', [
      ...items.map((item) => [item.change, `${item.noun} ${item.key}`, lose(item)]),
      ...plan.resources.filter(({ path }) => !itemised.has(path)).map(({ change, path }) => [change, path]),
    ]),
    ...section(
      'Would not resolve:',
      bundles.flatMap((one) => (one.unresolved ? `${one.symbolicName}: ${one.unresolved}` : [])),
    ),
    ...section(
      'Could not be started:',
      bundles.flatMap(({ unstartable }) => unstartable ?? []),
    ),
    impactText(plan.impact),
    ...section('Warnings:', plan.warnings),
    ...section(
      'It would fail:',
      problems.map(({ message, number, remedy = '' }) => `${message} (code ${number})\n  ${remedy}`.trim()),
    ),
  ].join('\n');
}

export function successText({ operation, name, from, to, notStarted, warnings }: DeploymentRecord): string {
  const verbs = { install: 'Installed', update: 'Updated', downgrade: 'Downgraded', uninstall: 'Uninstalled' };
  return [
    `${verbs[operation]} ${name} ${versionsOf({ from, to })}.`,
    ...section(
      'Not started:',
      notStarted.map(({ symbolicName, reason }) => `${symbolicName}: ${reason}`),
    ),
    ...section('Warnings:', warnings),
  ].join('\n');
}

export function historyText(records: readonly DeploymentRecord[]): string {
  return table(
    records
      .toReversed()
      .map((record) => [
        new Date(record.time).toISOString().replace(/\.\d+/, ''),
        record.name,
        record.operation,
        versionsOf(record),
        record.outcome,
        (record.recovery ?? (record.failure ? `${record.failure.step}: ${record.failure.message}` : '')).replaceAll(
          '\n',
          ' ',
        ),
      ]),
  );
}
