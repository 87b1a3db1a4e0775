import type { BundleRow } from '../../../../contract/bundles';
import { defineCommands, type Invocation, type Result } from '../command';
import { DRY_RUN, impactText } from '../impact-text';
import { pickBundles, raise, titleOf } from '../names';
import { plural, table } from '../text';

const TRANSIENT = { transient: { short: 't', summary: 'Do not remember it over a restart' } };

const idsOf = (rows: readonly BundleRow[]): number[] => rows.map(({ id }) => id);

function noteOn({ failure, refreshPending, fragment }: BundleRow): string {
  return [fragment && 'fragment', failure && 'failed', refreshPending && 'refresh pending'].filter(Boolean).join(', ');
}

async function startOrStop(shell: Invocation, procedure: 'bundles.start' | 'bundles.stop'): Promise<Result> {
  const ids = idsOf(await pickBundles(shell, shell.args));
  raise(await shell.call(procedure, { ids, transient: shell.flags.transient === true }));
  const rows = await pickBundles(shell, ids.map(String));
  const { active } = await shell.call('startLevel.get', {});
  const waits = ({ autostart, startLevel, state }: BundleRow): string => {
    if (state === 'STARTING') return ', until its first use';
    return autostart && startLevel > active
      ? `, and starts at level ${startLevel} (the framework is at ${active})`
      : '';
  };
  return { text: rows.map((row) => `${titleOf(row)} is ${row.state}${waits(row)}.`).join('\n'), json: rows };
}

export async function refreshHint({ call }: Invocation): Promise<string[]> {
  const pending = (await call('bundles.list', {})).some(({ refreshPending }) => refreshPending);
  return pending ? ['Other bundles still use the old revision. "refresh" rewires them.'] : [];
}

export const commands = defineCommands([
  {
    name: 'lb',
    usage: '[TEXT]',
    summary: 'List the bundles, or those whose name holds TEXT',
    flags: { location: { short: 'l', summary: 'Show locations' } },
    async run({ call, args: [text = ''], flags }) {
      const all = await call('bundles.list', {});
      const rows = all.filter(({ label, name }) =>
        `${label}\n${name ?? ''}`.toLowerCase().includes(text.toLowerCase()),
      );
      const cells = rows.map((row) => [
        row.id,
        row.state,
        row.startLevel,
        flags.location ? row.location : row.label,
        row.version,
        noteOn(row),
      ]);
      return {
        text: table([['ID', 'State', 'Level', flags.location ? 'Location' : 'Name', 'Version'], ...cells]),
        json: rows,
      };
    },
  },
  {
    name: 'start',
    usage: 'NAME...',
    summary: 'Start bundles',
    flags: TRANSIENT,
    run: (shell) => startOrStop(shell, 'bundles.start'),
  },
  {
    name: 'stop',
    usage: 'NAME...',
    summary: 'Stop bundles',
    flags: TRANSIENT,
    run: (shell) => startOrStop(shell, 'bundles.stop'),
  },
  {
    name: 'uninstall',
    usage: 'NAME...',
    summary: 'Uninstall bundles',
    flags: { ...DRY_RUN, refresh: { short: 'r', summary: 'Also rewire the bundles that use them' } },
    async run(shell) {
      const rows = await pickBundles(shell, shell.args);
      if (shell.flags['dry-run']) {
        const impact = await shell.call('bundles.preview', { action: 'uninstall', ids: idsOf(rows) });
        return { text: impactText(impact), json: impact };
      }
      const { rows: before } = await shell.call('policy.get', {});
      raise(await shell.call('bundles.uninstall', { ids: idsOf(rows), refresh: shell.flags.refresh === true }));
      const also = ({ id }: BundleRow): string =>
        before.some(({ grantedTo }) => grantedTo === id) ? ', and removed what was granted to it' : '';
      const lines = [...rows.map((row) => `Uninstalled ${titleOf(row)}${also(row)}.`), ...(await refreshHint(shell))];
      return { text: lines.join('\n'), json: { uninstalled: idsOf(rows) } };
    },
  },
  {
    name: 'refresh',
    usage: '[NAME...]',
    summary: 'Rewire bundles and their dependents; by default, after updates and uninstalls',
    flags: DRY_RUN,
    async run(shell) {
      const ids = shell.args.length > 0 ? idsOf(await pickBundles(shell, shell.args)) : undefined;
      if (shell.flags['dry-run']) {
        const impact = await shell.call('bundles.preview', { action: 'refresh', ids });
        return { text: impactText(impact), json: impact };
      }
      const json = await shell.call('bundles.refresh', { ids });
      return { text: `Refreshed ${plural(json.refreshed.length, 'bundle')}.`, json };
    },
  },
  {
    name: 'resolve',
    usage: '[NAME...]',
    summary: 'Resolve bundles; by default, all',
    async run(shell) {
      const ids = shell.args.length > 0 ? idsOf(await pickBundles(shell, shell.args)) : undefined;
      const json = await shell.call('bundles.resolve', { ids });
      const left = json.unresolved.length;
      return {
        text: left === 0 ? 'All are resolved.' : `${plural(left, 'bundle')} cannot be resolved. "diag" says why.`,
        json,
      };
    },
  },
]);
