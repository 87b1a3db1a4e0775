import type { Input, Output } from '../../../../contract';
import type { GrantReport, PermissionFields } from '../../../../contract/policy';
import type { Staged, Succession } from '../../../../contract/staging';
import { defineCommands, type Invocation, misuse, type Result } from '../command';
import { grantLines, signerLines, successionLines } from '../grant-text';
import { DRY_RUN, impactText } from '../impact-text';
import { pickBundles, pickOne, raise, titleOf, urlOf } from '../names';
import { plural } from '../text';
import { refreshHint } from './bundles';
import { deployPath, isPackagePath } from './dp';
import { pickRegion } from './regions';

const GRANT = { grant: { short: 'g', summary: 'Also grant what permissions.perm asks for, before the bundle runs' } };

async function stage(shell: Invocation, words: readonly string[]): Promise<Staged[]> {
  const staged: Staged[] = [];
  for (const word of words) staged.push(...(await shell.call('staging.add', { kind: 'url', url: urlOf(shell, word) })));
  return staged;
}

/** With --grant, all that the bundle asks for. The runtime leaves out what the policy gives it anyway. */
function grantFor({ flags }: Invocation, { bundle }: Staged): PermissionFields[] | undefined {
  return flags.grant
    ? bundle?.credentials.permissions?.map(({ type, name, actions }) => ({ type, name, actions }))
    : undefined;
}

/** Who signed the bundles, and what an update changes about that and inherits. */
function trustLines(
  { flags }: Invocation,
  staged: readonly Staged[],
  outcomes: readonly { id: number; succession?: Succession }[],
): string[] {
  const byId = new Map(outcomes.map((outcome) => [outcome.id, outcome]));
  return staged.flatMap(({ id, bundle }) => {
    const outcome = byId.get(id);
    if (!bundle || !outcome) return [];
    const { label, credentials, signatureWarning } = bundle;
    return [
      ...signerLines(credentials.signers).map((line) => `${label}: ${line}`),
      ...(signatureWarning ? [`Warning: ${label}: ${signatureWarning}`] : []),
      ...(outcome.succession
        ? successionLines(outcome.succession, flags['dry-run'] ? 'would inherit' : 'inherits')
        : []),
    ];
  });
}

/** What became of the permissions that the bundles ask for. */
function permissionLines(
  { flags }: Invocation,
  staged: readonly Staged[],
  outcomes: readonly { id: number; granted?: GrantReport }[],
  verb?: string,
): string[] {
  const byId = new Map(outcomes.map((outcome) => [outcome.id, outcome]));
  return staged.flatMap(({ id, bundle }) => {
    const outcome = byId.get(id);
    if (!bundle || !outcome) return [];
    const { permissions, warnings } = bundle.credentials;
    const faults = warnings.map(
      ({ line, message }) => `Warning: ${bundle.label}, permissions.perm, line ${line}: ${message}`,
    );
    if (!outcome.granted) {
      const unasked = flags.grant && !permissions;
      return unasked ? [`${bundle.label} has no permissions.perm, so nothing is granted to it.`] : faults;
    }
    // The grant has warnings of its own for the lines that could be read.
    return [
      ...faults.filter((fault) => fault.includes('grants nothing')),
      ...grantLines(bundle.label, outcome.granted, verb),
    ];
  });
}

/** Tells of what installed bundles ask for and do not get. */
async function lackingLines(
  { call, flags }: Invocation,
  staged: readonly Staged[],
  outcomes: Output<'staging.commit'>,
): Promise<string[]> {
  const asking = new Map(
    staged.flatMap(({ id, bundle }) => (bundle?.credentials.permissions ? [[id, bundle.label]] : [])),
  );
  const lines: string[] = [];
  for (const { id, bundleId } of flags.grant ? [] : outcomes) {
    if (bundleId === undefined || !asking.has(id)) continue;
    const { permissions = [] } = await call('policy.credentials', { bundleId });
    const { length } = permissions.filter(({ granted, caveat }) => !granted && !caveat);
    if (length > 0)
      lines.push(
        `${asking.get(id)} lacks ${plural(length, 'permission')} that it asks for. "permissions ${bundleId}" lists them.`,
      );
  }
  return lines;
}

async function dryRun(shell: Invocation, staged: readonly Staged[], batch: Input<'staging.plan'>): Promise<Result> {
  const { call } = shell;
  try {
    raise(staged);
    const json = await call('staging.plan', batch);
    const verdicts = { resolves: 'would resolve.', unresolved: 'would not resolve.', refused: 'would be refused.' };
    const lines = json.items.map(({ id, verdict, reason = '' }) =>
      `${staged.find((item) => item.id === id)?.name} ${verdicts[verdict]} ${reason}`.trimEnd(),
    );
    return {
      text: [
        ...lines,
        ...trustLines(shell, staged, json.items),
        ...permissionLines(shell, staged, json.items, 'Would grant'),
        impactText(json.impact),
      ].join('\n'),
      json,
    };
  } finally {
    await call('staging.discard', { ids: staged.map(({ id }) => id) });
  }
}

async function install(shell: Invocation): Promise<Result> {
  if (shell.args.some(isPackagePath)) {
    if (shell.flags.grant)
      throw misuse(
        '--grant is for bundles, and not for a deployment package.',
        'Grant to its bundles with "grant NAME --asked".',
      );
    if (shell.args.length === 1) return deployPath(shell);
    throw misuse('A deployment package is installed by itself.', 'Give it a line of its own: dp install PATH.');
  }
  const before = new Set((await shell.call('bundles.list', {})).map(({ id }) => id));
  const { region: word } = shell.flags;
  const region = typeof word === 'string' ? pickRegion(await shell.call('regions.get', {}), word) : undefined;
  const staged = await stage(shell, shell.args);
  const items = staged.filter(({ bundle }) => bundle).map((item) => ({ id: item.id, grant: grantFor(shell, item) }));
  if (shell.flags['dry-run']) return dryRun(shell, staged, { items, region });

  // Where nothing could be read, there is nothing to commit.
  if (items.length === 0) raise(staged);
  const outcomes = await shell.call('staging.commit', { items, region, start: shell.flags.start === true });
  const rows = await pickBundles(
    shell,
    outcomes.flatMap(({ bundleId }) => bundleId?.toString() ?? []),
  );
  const added = outcomes.filter(({ bundleId }) => bundleId !== undefined && !before.has(bundleId));
  const notes = [
    ...trustLines(shell, staged, added),
    ...permissionLines(shell, staged, added),
    ...(await lackingLines(shell, staged, added)),
  ];
  raise(
    [...staged, ...outcomes],
    rows.length > 0 ? [`${plural(rows.length, 'bundle')} installed.`, ...notes].join('\n') : '',
  );
  const lines = rows.map((row) =>
    before.has(row.id)
      ? `${titleOf(row)} is installed from there already. "update ${row.id}" reads it again.`
      : `Installed ${titleOf(row)}.`,
  );
  const unresolved = rows.filter(({ state }) => state === 'INSTALLED').length;
  if (unresolved > 0) lines.push(`${plural(unresolved, 'bundle')} cannot be resolved yet. "diag" says why.`);
  return { text: [...lines, ...notes].join('\n'), json: rows };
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
  const items = staged.map((item) => ({ id: item.id, updates: target.id, grant: grantFor(shell, item) }));
  if (shell.flags['dry-run']) return dryRun(shell, staged, { items });

  raise(staged);
  const outcomes = await shell.call('staging.commit', { items, start: false, refresh: shell.flags.refresh === true });
  const updated = outcomes.filter(({ bundleId }) => bundleId !== undefined);
  const notes = [
    ...trustLines(shell, staged, updated),
    ...permissionLines(shell, staged, updated),
    ...(await lackingLines(shell, staged, updated)),
  ];
  raise(outcomes, notes.join('\n'));
  const row = await pickOne(shell, String(target.id));
  return {
    text: [`Updated to ${titleOf(row)}, which is ${row.state}.`, ...notes, ...(await refreshHint(shell))].join('\n'),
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
      ...GRANT,
      ...DRY_RUN,
    },
    run: install,
  },
  {
    name: 'update',
    usage: 'NAME [PATH]',
    summary: 'Replace a bundle; by default, from its own location',
    flags: { ...GRANT, ...DRY_RUN, refresh: { short: 'r', summary: 'Also rewire the bundles that use it' } },
    run: update,
  },
]);
