import { basename } from 'node:path';
import type { DeploymentRecord, PackageContents, PackageSource } from '../../../../contract/deployments';
import { callError } from '../../../../contract/transport/failures';
import { defineCommands, type Flag, type Invocation, misuse, type Result } from '../command';
import { historyText, packageText, planText, successText } from '../deployment-text';
import { pickBundles, urlOf } from '../names';
import { didYouMean, listing, plural } from '../text';
import { pickRegion } from './regions';

const REGION: Record<string, Flag> = { region: { value: 'REGION', summary: 'Install its bundles into that region' } };
const DRY_RUN: Record<string, Flag> = { 'dry-run': { short: 'n', summary: 'Only show the plan' } };

export const isPackagePath = (word: string): boolean => /\.dp([?#].*)?$/i.test(word);

function report(record: DeploymentRecord): Result {
  const { failure, name, from, operation, warnings } = record;
  if (!failure) return { text: successText(record), json: record };
  const lines = [
    `The ${operation} of ${name} ended at "${failure.step}": ${failure.message} (code ${failure.number})`,
    ...(warnings.length > 0 ? warnings : [from ? `${name} ${from} is as it was.` : 'Nothing was installed.']),
  ];
  throw callError(failure.code, lines.join('\n'), failure.remedy);
}

async function deploy({ call, flags }: Invocation, source: PackageSource, dryRun: boolean): Promise<Result> {
  const region = typeof flags.region === 'string' ? pickRegion(await call('regions.get', {}), flags.region) : undefined;
  const { id, name, version } = await call('deployments.stage', source);
  if (dryRun) {
    const json = await call('deployments.plan', { id, region }).finally(() => call('deployments.discard', { id }));
    return { text: planText(json), json };
  }
  const { record } = await call('deployments.install', { id, region });
  return record ? report(record) : { text: `${name} ${version} is installed already.`, json: { name, to: version } };
}

/** Also what `install` does with a `.dp`. */
export const deployPath = (shell: Invocation, dryRun = shell.flags['dry-run'] === true): Promise<Result> =>
  deploy(shell, { kind: 'url', url: urlOf(shell, shell.args[0] ?? '') }, dryRun);

async function uninstall({ call, args: [name = ''], flags }: Invocation): Promise<Result> {
  if (flags['dry-run']) {
    const json = await call('deployments.planUninstall', { name });
    return { text: planText(json), json };
  }
  const { record } = await call('deployments.uninstall', { name, forced: flags.force === true });
  return record ? report(record) : { text: `${name} is not installed.`, json: {} };
}

async function exportPackage(shell: Invocation): Promise<Result> {
  const { call, flags } = shell;
  const [file = '', ...names] = shell.args;
  if (!isPackagePath(file)) throw misuse(`"${file}" does not end in .dp.`, 'Name the file first, then the bundles.');
  const bundleIds = (await pickBundles(shell, names)).map(({ id }) => id);
  const { related } = await call('deployments.exportable', { bundleIds });
  const listed = (kind: keyof PackageContents): string[] => {
    const given = flags[kind];
    return typeof given === 'string' ? given.split(',').filter((key) => key !== '' && key !== 'none') : related[kind];
  };
  const contents = {
    configurations: listed('configurations'),
    wires: listed('wires'),
    dashboards: listed('dashboards'),
  };
  const [, stem = '', stated = '1.0.0'] = /^(.*?)(?:-(\d+(?:\.\d+){0,2}))?\.dp$/i.exec(basename(file)) ?? [];
  const identity = { name: String(flags.name ?? stem), version: String(flags.version ?? stated) };
  const { bytes, warnings } = await call('deployments.export', { ...identity, bundleIds, ...contents });
  await shell.writeFile(file, bytes, flags.force === true);
  const counts = Object.entries({ bundles: bundleIds, ...contents }).map(([kind, { length }]) =>
    plural(length, kind.slice(0, -1)),
  );
  return {
    text: [`Wrote ${file}: ${counts.join(', ')}.`, ...warnings].join('\n'),
    json: { ...identity, bundleIds, ...contents, warnings },
  };
}

export const commands = defineCommands([
  {
    name: 'dp install',
    usage: 'PATH',
    summary: 'Install, update or downgrade a deployment package, wholly or not at all',
    flags: { ...REGION, ...DRY_RUN },
    run: (shell) => deployPath(shell),
  },
  {
    name: 'dp plan',
    usage: 'PATH',
    summary: 'Show what deploying a package would do',
    flags: REGION,
    run: (shell) => deployPath(shell, true),
  },
  {
    name: 'dp back',
    usage: 'NAME',
    summary: "Go back to a package's previous version",
    flags: DRY_RUN,
    run: (shell) => deploy(shell, { kind: 'previous', name: shell.args[0] ?? '' }, shell.flags['dry-run'] === true),
  },
  {
    name: 'dp uninstall',
    usage: 'NAME',
    summary: 'Remove a package with its bundles and resources',
    flags: { force: { short: 'f', summary: 'Carry on where a resource processor is absent or fails' }, ...DRY_RUN },
    run: uninstall,
  },
  {
    name: 'dp list',
    summary: 'List the deployment packages',
    async run({ call }) {
      const { packages } = await call('deployments.list', {});
      const rows = packages.map(({ name, version, title = '', bundles }) => [
        name,
        version,
        plural(bundles.length, 'bundle'),
        title,
      ]);
      return {
        text: listing(
          ['Name', 'Version', 'Holds', 'Title'],
          rows,
          'There are no deployment packages. "dp install PATH" deploys one.',
        ),
        json: packages.map(({ name, version }) => ({ name, version })),
      };
    },
  },
  {
    name: 'dp show',
    usage: 'NAME',
    summary: "Show a package's bundles and resources",
    async run({ call, args: [name = ''] }) {
      const { packages } = await call('deployments.list', {});
      const row = packages.find((one) => one.name === name);
      if (row) return { text: packageText(row), json: row };
      const hint = didYouMean(
        name,
        packages.map((one) => one.name),
      );
      throw callError('NOT_FOUND', `There is no deployment package "${name}".`, `${hint}"dp list" lists them.`);
    },
  },
  {
    name: 'dp history',
    usage: '[NAME]',
    summary: 'List the deployments, with what failed and what was recovered',
    async run({ call, args: [name] }) {
      const json = await call('deployments.history', { name });
      return { text: historyText(json) || 'Nothing has been deployed.', json };
    },
  },
  {
    name: 'dp cancel',
    summary: 'Cancel the deployment that is running',
    async run({ call }) {
      const json = await call('deployments.cancel', {});
      return { text: json.cancelled ? 'It is being rolled back.' : 'No deployment can be cancelled now.', json };
    },
  },
  {
    name: 'dp export',
    usage: 'FILE NAME...',
    summary: 'Write bundles, with their configurations, wires and dashboards, as a package',
    flags: {
      name: { value: 'NAME', summary: "The package's symbolic name; by default, from the file's" },
      version: { value: 'VERSION', summary: "Its version; by default, from the file's name, or 1.0.0" },
      configurations: { value: 'PID,...', summary: 'These instead of the related ones, or "none"' },
      wires: { value: 'PID,...', summary: 'Likewise' },
      dashboards: { value: 'ID,...', summary: 'Likewise' },
      force: { short: 'f', summary: 'Replace the file' },
    },
    run: exportPackage,
  },
]);
