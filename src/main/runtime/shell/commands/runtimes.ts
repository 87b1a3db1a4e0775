import { resolve } from 'node:path';
import type { Call } from '../../../../contract/client';
import type { Comparison, FleetRow } from '../../../../contract/fleet';
import { callError } from '../../../../contract/transport/failures';
import { type Command, defineCommands, type Invocation, misuse, type Result } from '../command';
import { plural, table } from '../text';

/** The host runs the lines that start with `runtime`, and so they reach its procedures. */
const host = ({ call }: Invocation): Call => call as Call;
/** The host takes a dot for the runtime that the line was sent to. */
const named = ({ args: [name = '.'] }: Invocation): { name: string } => ({ name });
const pair = ({ args: [from = '', to = ''] }: Invocation): { from: string; to: string } => ({ from, to });

const stateOf = ({ state, safe }: FleetRow): string => (safe && state === 'running' ? 'running in safe mode' : state);
const told = (json: FleetRow): Result => ({ json, text: `${json.name} is ${stateOf(json)}.` });
const megabytes = (size: number): string => `${(size / 1e6).toFixed(1)} MB`;

function differences(title: string, part: Comparison['bundles'], names: readonly string[]): string {
  const lines = part.differences.map(({ subject, from = 'absent', to = 'absent' }) => {
    const sides = [from, to].map((text, side) => [`${names[side]}:`, text]);
    return `  ${subject}\n${table(sides, '    ')}`;
  });
  return [`${title}: ${plural(lines.length, 'difference')}, ${part.same} the same`, ...lines].join('\n');
}

const booting = (verb: 'start' | 'restart', summary: string): Command => ({
  name: `runtime ${verb}`,
  usage: '[RUNTIME]',
  summary,
  flags: { safe: { summary: 'In safe mode, with no bundle started' } },
  run: async (shell) =>
    told(await host(shell)(`fleet.${verb}`, { ...named(shell), safe: shell.flags.safe === true || undefined })),
});

const linking = (verb: 'link' | 'unlink', summary: string): Command => ({
  name: `runtime ${verb}`,
  usage: 'RUNTIME OTHER',
  summary,
  run: async (shell) => ({
    json: await host(shell)(`fleet.${verb}`, pair(shell)),
    text: `${shell.args.join(' and ')} are ${verb}ed.`,
  }),
});

export const commands = defineCommands([
  {
    name: 'runtime list',
    summary: "List the host's runtimes, with their health",
    async run(shell) {
      const withHealth = async (row: FleetRow) => ({
        ...row,
        health: await host(shell)('fleet.health', { name: row.id }).catch(() => undefined),
      });
      const json = await Promise.all((await host(shell)('fleet.list', {})).map(withHealth));
      const rows = json.map(({ health, ...row }) => [
        row.id,
        row.name,
        stateOf(row),
        ...(health
          ? [`${health.active}/${health.bundles}`, `${health.problems}`, `${health.alerts}`]
          : ['-', '-', '-']),
        row.links.join(',') || '-',
        row.place,
      ]);
      return {
        json,
        text: table([['ID', 'Name', 'State', 'Active', 'Problems', 'Alerts', 'Links', 'Place'], ...rows]),
      };
    },
  },
  {
    name: 'runtime create',
    usage: 'RUNTIME',
    summary: 'Create and start a local runtime',
    flags: { storage: { value: 'DIR', summary: 'Use this folder, which may hold a runtime and is never deleted' } },
    async run(shell) {
      const { storage } = shell.flags;
      const path = typeof storage === 'string' ? resolve(shell.cwd, storage) : undefined;
      const json = await host(shell)('fleet.create', { ...named(shell), path });
      if (json.state !== 'failed' || !json.failure)
        return { json, text: `${told(json).text} Its storage is ${json.place}.` };
      throw callError(
        json.failure.code,
        `${json.name} was added, but did not boot. ${json.failure.message}`,
        json.failure.remedy,
      );
    },
  },
  {
    name: 'runtime attach',
    usage: 'RUNTIME URL',
    summary: 'Attach to a "mortise serve", or give an attached one its new URL',
    async run(shell) {
      if (shell.args[0]?.includes('token=')) throw misuse('runtime attach: the name comes first, then the URL.');
      const json = await host(shell)('fleet.attach', { ...named(shell), url: shell.args[1] ?? '' });
      return { json, text: `Attached ${json.name} at ${json.place}.` };
    },
  },
  {
    name: 'runtime rename',
    usage: 'RUNTIME NEW',
    summary: 'Rename a runtime',
    async run(shell) {
      const json = await host(shell)('fleet.rename', { ...named(shell), to: shell.args[1] ?? '' });
      return { json, text: `It is now called ${json.name}.` };
    },
  },
  booting('start', 'Start a local runtime'),
  booting('restart', 'Restart a local runtime'),
  {
    name: 'runtime stop',
    usage: '[RUNTIME]',
    summary: 'Stop a local runtime',
    run: async (shell) => told(await host(shell)('fleet.stop', named(shell))),
  },
  {
    name: 'runtime delete',
    usage: 'RUNTIME',
    summary: 'Delete a local runtime, or detach an attached one',
    flags: { yes: { short: 'y', summary: 'Go ahead though its storage is lost' } },
    async run(shell) {
      const json = await host(shell)('fleet.previewDelete', named(shell));
      const { folder, size, contents } = json;
      const held = contents && [
        plural(contents.bundles.length, 'bundle'),
        plural(contents.configurations, 'configuration'),
      ];
      const lost = `${folder} (${[...(held ?? []), megabytes(size)].join(', ')})`;
      if (folder && !shell.flags.yes)
        throw misuse(`This would delete ${lost}.`, 'Back it up if need be, then add --yes.');
      await host(shell)('fleet.delete', named(shell));
      return {
        json,
        text: folder ? `Deleted ${lost}.` : `The host has forgotten ${shell.args[0]}. No file was deleted.`,
      };
    },
  },
  {
    name: 'runtime backup',
    usage: 'FILE [RUNTIME]',
    summary: 'Back a runtime up, running or not',
    flags: { force: { short: 'f', summary: 'Overwrite FILE' } },
    async run(shell) {
      const [file = '', name = '.'] = shell.args;
      const path = resolve(shell.cwd, file);
      const json = await host(shell)('fleet.backup', { name, path, overwrite: shell.flags.force === true });
      const skipped = json.skipped.map((each) => `Left out ${each}, which is not a plain file.`);
      return { json, text: [`Wrote ${path} (${megabytes(json.size)}).`, ...skipped].join('\n') };
    },
  },
  {
    name: 'runtime restore',
    usage: 'FILE RUNTIME',
    summary: 'Restore a backup into a new runtime',
    flags: { over: { summary: 'Replace the state of this stopped runtime instead' } },
    async run(shell) {
      const [file = '', name = ''] = shell.args;
      const backup = { path: resolve(shell.cwd, file) };
      const json = await host(shell)('fleet.restore', { name, backup, over: shell.flags.over === true });
      return { json, text: `Restored ${json.name}. "runtime start ${json.id}" starts it.` };
    },
  },
  {
    name: 'runtime compare',
    usage: 'RUNTIME OTHER',
    summary: "Compare two runtimes' bundles, configuration and policy",
    async run(shell) {
      const json = await host(shell)('fleet.compare', pair(shell));
      const { bundles, configuration, policy } = json;
      const lines = [
        differences('Bundles', bundles, shell.args),
        differences('Configuration', configuration, shell.args),
        ...(configuration.secrets > 0 ? [`  ${plural(configuration.secrets, 'secret')} not compared`] : []),
        differences('Policy', policy, shell.args),
      ];
      return { json, text: lines.join('\n') };
    },
  },
  linking('link', "Let two local runtimes use each other's exported services"),
  linking('unlink', 'End the link between two local runtimes'),
]);
