import type { Input } from '../../../../contract';
import type { Staged } from '../../../../contract/staging';
import { defineCommands, type Invocation, misuse, type Result } from '../command';
import { DRY_RUN, impactText } from '../impact-text';
import { pickBundles, pickOne, raise, titleOf, urlOf } from '../names';
import { plural } from '../text';
import { refreshHint } from './bundles';
import { deployPath, isPackagePath } from './dp';
import { pickRegion } from './regions';

async function stage(shell: Invocation, words: readonly string[]): Promise<Staged[]> {
  const staged: Staged[] = [];
  for (const word of words) staged.push(...(await shell.call('staging.add', { kind: 'url', url: urlOf(shell, word) })));
  return staged;
}

async function dryRun({ call }: Invocation, staged: readonly Staged[], batch: Input<'staging.plan'>): Promise<Result> {
  try {
    raise(staged);
    const json = await call('staging.plan', batch);
    const verdicts = { resolves: 'would resolve.', unresolved: 'would not resolve.', refused: 'would be refused.' };
    const lines = json.items.map(({ id, verdict, reason = '' }) =>
      `${staged.find((item) => item.id === id)?.name} ${verdicts[verdict]} ${reason}`.trimEnd(),
    );
    return { text: [...lines, impactText(json.impact)].join('\n'), json };
  } finally {
    await call('staging.discard', { ids: staged.map(({ id }) => id) });
  }
}

async function install(shell: Invocation): Promise<Result> {
  if (shell.args.some(isPackagePath)) {
    if (shell.args.length === 1) return deployPath(shell);
    throw misuse('A deployment package is installed by itself.', 'Give it a line of its own: dp install PATH.');
  }
  const before = new Set((await shell.call('bundles.list', {})).map(({ id }) => id));
  const { region: word } = shell.flags;
  const region = typeof word === 'string' ? pickRegion(await shell.call('regions.get', {}), word) : undefined;
  const staged = await stage(shell, shell.args);
  const items = staged.filter(({ bundle }) => bundle).map(({ id }) => ({ id }));
  if (shell.flags['dry-run']) return dryRun(shell, staged, { items, region });

  const outcomes = await shell.call('staging.commit', { items, region, start: shell.flags.start === true });
  const rows = await pickBundles(
    shell,
    outcomes.flatMap(({ bundleId }) => bundleId?.toString() ?? []),
  );
  raise([...staged, ...outcomes], rows.length > 0 ? `${plural(rows.length, 'bundle')} installed.` : '');
  const lines = rows.map((row) =>
    before.has(row.id)
      ? `${titleOf(row)} is installed from there already. "update ${row.id}" reads it again.`
      : `Installed ${titleOf(row)}.`,
  );
  const unresolved = rows.filter(({ state }) => state === 'INSTALLED').length;
  if (unresolved > 0) lines.push(`${plural(unresolved, 'bundle')} cannot be resolved yet. "diag" says why.`);
  return { text: lines.join('\n'), json: rows };
}

async function update(shell: Invocation): Promise<Result> {
  const [name, path] = shell.args;
  const target = await pickOne(shell, name);
  const { headers } = await shell.call('bundles.detail', { id: target.id });
  const own = headers.find((header) => header.name.toLowerCase() === 'bundle-updatelocation')?.value ?? target.location;
  if (path === undefined && /^(upload|example):/.test(own)) {
    throw misuse(`${titleOf(target)} has no location to read again.`, `Give the new file: update ${target.id} PATH.`);
  }
  const staged = await stage(shell, [path ?? own]);
  if (staged.length > 1) {
    await shell.call('staging.discard', { ids: staged.map(({ id }) => id) });
    throw misuse(`${path} holds ${staged.length} bundles.`, 'Give the one that is to replace it.');
  }
  const items = staged.map(({ id }) => ({ id, updates: target.id }));
  if (shell.flags['dry-run']) return dryRun(shell, staged, { items });

  raise(staged);
  raise(await shell.call('staging.commit', { items, start: false, refresh: shell.flags.refresh === true }));
  const row = await pickOne(shell, String(target.id));
  return {
    text: [`Updated to ${titleOf(row)}, which is ${row.state}.`, ...(await refreshHint(shell))].join('\n'),
    json: row,
  };
}

export const commands = defineCommands([
  {
    name: 'install',
    usage: 'PATH...',
    summary: 'Install files, folders or URLs',
    flags: {
      start: { short: 's', summary: 'Also start them' },
      region: { value: 'REGION', summary: 'Install them into that region' },
      ...DRY_RUN,
    },
    run: install,
  },
  {
    name: 'update',
    usage: 'NAME [PATH]',
    summary: 'Replace a bundle; by default, from its own location',
    flags: { ...DRY_RUN, refresh: { short: 'r', summary: 'Also rewire the bundles that use it' } },
    run: update,
  },
]);
