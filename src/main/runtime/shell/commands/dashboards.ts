import type { Dashboard, Tile } from '../../../../contract/monitoring/dashboards';
import { freeBox, USUAL_SIZE } from '../../../../contract/monitoring/layout';
import { seriesName, TILE_KINDS } from '../../../../contract/monitoring/terms';
import { defineCommands, type Invocation, misuse, wholeNumber } from '../command';
import { decimal, oneLine, oneOf, seriesOf, textFlag } from '../monitoring-text';
import { listing, plural } from '../text';

/** The one that the first argument names. */
async function named({ call, args: [id = ''] }: Invocation): Promise<Dashboard> {
  const { format, thresholds, ...dashboard } = await call('dashboards.export', { id });
  return dashboard;
}

const tileCells = ({ kind, title = '', series }: Tile, index: number): (string | number)[] => [
  index + 1,
  kind,
  oneLine(title),
  series.map(seriesName).join(' '),
];

export const commands = defineCommands([
  {
    name: 'dashboard list',
    summary: 'List the dashboards',
    async run({ call }) {
      const { dashboards, home } = await call('dashboards.list', {});
      const json = dashboards.map(({ id, title, tiles }) => ({ id, title, tiles: tiles.length, home: id === home }));
      const rows = json.map((row) => [row.id, oneLine(row.title), plural(row.tiles, 'tile'), row.home ? 'home' : '']);
      return { text: listing(['ID', 'Title', 'Holds'], rows, 'There are no dashboards.'), json };
    },
  },
  {
    name: 'dashboard show',
    usage: 'ID',
    summary: "List a dashboard's tiles",
    async run(shell) {
      const json = await named(shell);
      return {
        text: listing(['Tile', 'Kind', 'Title', 'Series'], json.tiles.map(tileCells), 'It has no tiles.'),
        json,
      };
    },
  },
  {
    name: 'dashboard create',
    usage: 'TITLE',
    summary: 'Make a dashboard',
    flags: { from: { value: 'ID', summary: 'As a copy of this one' } },
    async run(shell) {
      const from = textFlag(shell.flags.from);
      const { tiles = [], rangeSeconds } = from === undefined ? {} : await named({ ...shell, args: [from] });
      const json = await shell.call('dashboards.create', { title: shell.args[0] ?? '', tiles, rangeSeconds });
      return { text: `Made the dashboard ${json.id}.`, json };
    },
  },
  {
    name: 'dashboard add',
    usage: 'ID KIND PATH...',
    summary: `Add a tile: ${TILE_KINDS.join(', ')}. PATH:rate is a counter's rise per second`,
    flags: {
      title: { value: 'TEXT', summary: 'Its title' },
      unit: { value: 'TEXT', summary: 'What follows its values' },
      min: { value: 'NUMBER', summary: 'Where its scale starts' },
      max: { value: 'NUMBER', summary: 'Where its scale ends' },
    },
    async run(shell) {
      const { args, flags } = shell;
      const dashboard = await named(shell);
      const kind = oneOf(args[1], TILE_KINDS);
      const tile: Tile = {
        kind,
        title: textFlag(flags.title),
        ...freeBox(dashboard.tiles, USUAL_SIZE[kind]),
        series: args.slice(2).map(seriesOf),
        unit: textFlag(flags.unit),
        min: decimal(textFlag(flags.min)),
        max: decimal(textFlag(flags.max)),
      };
      const json = await shell.call('dashboards.save', { ...dashboard, tiles: [...dashboard.tiles, tile] });
      return { text: `Added tile ${json.tiles.length} to ${json.id}.`, json };
    },
  },
  {
    name: 'dashboard remove',
    usage: 'ID TILE',
    summary: 'Remove a tile, by its number in "dashboard show"',
    async run(shell) {
      const dashboard = await named(shell);
      const number = wholeNumber(shell.args[1] ?? '', "a tile's number");
      if (!dashboard.tiles[number - 1])
        throw misuse(`${dashboard.id} has no tile ${number}.`, `"dashboard show ${dashboard.id}" lists them.`);
      const json = await shell.call('dashboards.save', {
        ...dashboard,
        tiles: dashboard.tiles.toSpliced(number - 1, 1),
      });
      return { text: `Removed tile ${number} from ${json.id}.`, json };
    },
  },
  {
    name: 'dashboard rename',
    usage: 'ID TITLE',
    summary: "Change a dashboard's title",
    async run(shell) {
      const json = await shell.call('dashboards.save', { ...(await named(shell)), title: shell.args[1] ?? '' });
      return { text: `${json.id} is now called ${json.title}.`, json };
    },
  },
  {
    name: 'dashboard delete',
    usage: 'ID',
    summary: 'Delete a dashboard. History and thresholds stay',
    async run({ call, args: [id = ''] }) {
      return { json: await call('dashboards.delete', { id }), text: `Deleted ${id}.` };
    },
  },
  {
    name: 'dashboard home',
    usage: '[ID]',
    summary: 'Have the console open on a dashboard, or with no ID, on none',
    async run({ call, args: [id] }) {
      return { json: await call('dashboards.setHome', { id }), text: `The console opens on ${id ?? 'no dashboard'}.` };
    },
  },
  {
    name: 'dashboard export',
    usage: 'ID',
    summary: 'Print a dashboard with its thresholds, as JSON',
    async run({ call, args: [id = ''] }) {
      const json = await call('dashboards.export', { id });
      return { text: JSON.stringify(json, undefined, 2), json };
    },
  },
  {
    name: 'dashboard import',
    usage: 'FILE',
    summary: 'Read a dashboard with its thresholds',
    flags: { replace: { summary: 'Overwrite those of the same id or name' } },
    async run({ call, args: [file = ''], flags, readFile }) {
      const json = await call('dashboards.import', {
        bytes: await readFile(file),
        replace: flags.replace === true,
      });
      return { text: `Imported ${json.id}, with ${plural(json.tiles.length, 'tile')}.`, json };
    },
  },
]);
