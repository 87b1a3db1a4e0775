import { shortName } from '../../../../api/regions/names';
import {
  draftOf,
  edgeOf,
  membersOf,
  withEdge,
  withMoves,
  withoutRegion,
  withRegion,
} from '../../../../contract/region-drafts';
import {
  describePolicy,
  NAMED_KINDS,
  nameProblem,
  policyOf,
  type Rule,
  rulesOf,
} from '../../../../contract/region-rules';
import type { Digraph, Draft, DraftImpact, Target } from '../../../../contract/regions';
import { callError } from '../../../../contract/transport/failures';
import { type Command, defineCommands, type Invocation, misuse, type Result } from '../command';
import { DRY_RUN, impactText } from '../impact-text';
import { pickBundle, pickBundles, pickOne, titleOf } from '../names';
import { didYouMean, plural } from '../text';

const namesOf = ({ regions }: Digraph): string[] => regions.map(({ name }) => name);

export function pickRegion(digraph: Digraph, word = ''): string {
  const names = namesOf(digraph);
  const name = names.find((each) => each === word || shortName(each, names) === word);
  if (name !== undefined) return name;
  const hint = didYouMean(
    word,
    names.map((each) => shortName(each, names)),
  );
  throw callError('NOT_FOUND', `There is no region "${word}".`, `${hint}"region list" lists the regions.`);
}

function parseRule(word: string): Rule {
  if (word === 'system' || word === 'everything') return { kind: word, text: '' };
  const [, head = '', text = ''] = /^([^:]+):(.*)$/s.exec(word) ?? [];
  const kind = NAMED_KINDS.find((each) => each === head);
  if (kind && !nameProblem(text)) return { kind, text };
  if (!kind && text.trimStart().startsWith('(')) return { kind: 'raw', namespace: head, text };
  throw misuse(
    `"${word}" is no rule.`,
    'Write package:NAME, bundle:NAME, service:NAME, system, everything, or NAMESPACE:(FILTER). In a name, * stands for anything.',
  );
}

function outcomeText({ restarted, rewired, broken, mended }: DraftImpact['impact']): string[] {
  const groups = { 'Stopped resolving': broken, Restarted: restarted, Rewired: rewired, 'Now resolved': mended };
  return Object.entries(groups).flatMap(([title, bundles]) =>
    bundles.length > 0 ? `${title}: ${bundles.map(titleOf).join(', ')}.` : [],
  );
}

type Edit = (shell: Invocation, digraph: Digraph, draft: Draft) => [Draft, string] | Promise<[Draft, string]>;

/** A command that edits a draft and says what it did. The draft is applied, or with --dry-run previewed. */
function editing(command: Omit<Command, 'run'>, edit: Edit): Command {
  async function run(shell: Invocation): Promise<Result> {
    const digraph = await shell.call('regions.get', {});
    const [draft, done] = await edit(shell, digraph, draftOf(digraph));
    if (!shell.flags['dry-run']) {
      const json = await shell.call('regions.apply', draft);
      return { text: [done, ...outcomeText(json.impact)].join('\n'), json };
    }
    const json = await shell.call('regions.preview', draft);
    const rows = await shell.call('bundles.list', {});
    const hidden = json.hiddenServices.map(
      ({ name, serviceId, userId, reason }) =>
        `${titleOf(pickBundle(rows, String(userId)))} would lose the service ${name} [${serviceId}]. ${reason}`,
    );
    return { text: [...hidden, impactText(json.impact)].join('\n'), json };
  }
  return { ...command, flags: { ...command.flags, ...DRY_RUN }, run };
}

async function list({ call, args: [only] }: Invocation): Promise<Result> {
  const [digraph, rows] = [await call('regions.get', {}), await call('bundles.list', {})];
  const chosen = only === undefined ? undefined : pickRegion(digraph, only);
  const members = membersOf(digraph);
  const titlesIn = (name?: string): string[] => rows.filter(({ id }) => members.get(id) === name).map(titleOf);
  const json = digraph.regions
    .filter(({ name }) => chosen === undefined || name === chosen)
    .map((region) => ({ ...region, edges: digraph.edges.filter(({ from }) => from === region.name) }));
  const lines = json.flatMap(({ name, bundleIds, edges }) => [
    `${name}: ${plural(bundleIds.length, 'bundle')}`,
    ...edges.map(({ to, policy }) => `  sees in ${shortName(to, namesOf(digraph))}: ${describePolicy(policy)}`),
    ...(chosen === undefined ? [] : titlesIn(name).map((title) => `  ${title}`)),
  ]);
  if (chosen === undefined && titlesIn().length > 0) lines.push(`In no region: ${titlesIn().join(', ')}`);
  return { text: lines.join('\n'), json };
}

async function targetOf(shell: Invocation, word: string): Promise<Target> {
  const [, kind = 'bundle', name = word] = /^(package|service|bundle):(.+)$/s.exec(word) ?? [];
  return kind === 'package' || kind === 'service'
    ? { kind, name }
    : { kind: 'bundle', id: (await pickOne(shell, name)).id };
}

async function sees(shell: Invocation): Promise<Result> {
  const [who = '', what = ''] = shell.args;
  const digraph = await shell.call('regions.get', {});
  const viewer = who.startsWith('region:')
    ? pickRegion(digraph, who.slice('region:'.length))
    : (await pickOne(shell, who)).id;
  const json = await shell.call('regions.sees', { viewer, target: await targetOf(shell, what) });
  const lines = json.map((each) => `${each.visible ? 'Yes' : 'No'}: ${each.what}. ${each.reason}`);
  return { text: lines.join('\n') || `No: nothing provides ${what}, in any region.`, json };
}

export const commands = defineCommands([
  { name: 'region list', usage: '[REGION]', summary: "List the regions and their edges, or one's bundles", run: list },
  editing(
    {
      name: 'region add',
      usage: 'REGION',
      summary: 'Create a region that sees the system bundle',
      flags: { bare: { summary: 'Give it no edge at all' } },
    },
    ({ args: [name = ''], flags }, digraph, draft) => [
      withRegion(draft, digraph, name, flags.bare === true),
      `Created region "${name}".`,
    ],
  ),
  editing(
    {
      name: 'region remove',
      usage: 'REGION',
      summary: 'Remove an empty region and its edges',
      flags: { into: { value: 'REGION', summary: 'First move its bundles there' } },
    },
    ({ args, flags: { into } }, digraph, draft) => {
      const name = pickRegion(digraph, args[0]);
      const ids = digraph.regions.find((region) => region.name === name)?.bundleIds ?? [];
      const emptied = typeof into === 'string' ? withMoves(draft, digraph, ids, pickRegion(digraph, into)) : draft;
      return [withoutRegion(emptied, name), `Removed region "${name}".`];
    },
  ),
  editing(
    {
      name: 'region connect',
      usage: 'FROM TO RULE...',
      summary: 'Let FROM see in TO: package:NAME, bundle:NAME, service:NAME, system, everything',
      flags: { replace: { summary: 'Drop the rules that the edge has' } },
    },
    ({ args: [tail, head, ...words], flags }, digraph, draft) => {
      const [from, to] = [pickRegion(digraph, tail), pickRegion(digraph, head)];
      const kept = flags.replace ? [] : rulesOf(edgeOf(draft, from, to)?.policy ?? {});
      const policy = policyOf([...kept, ...words.map(parseRule)]);
      return [withEdge(draft, from, to, policy), `"${tail}" now sees in "${head}": ${describePolicy(policy)}.`];
    },
  ),
  editing(
    { name: 'region disconnect', usage: 'FROM TO', summary: 'Remove an edge' },
    ({ args: [tail, head] }, digraph, draft) => {
      const [from, to] = [pickRegion(digraph, tail), pickRegion(digraph, head)];
      if (!edgeOf(draft, from, to))
        throw callError('NOT_FOUND', `No edge leads from "${tail}" to "${head}".`, '"region list" shows the edges.');
      return [withEdge(draft, from, to), `Removed the edge from "${tail}" to "${head}".`];
    },
  ),
  editing(
    { name: 'region move', usage: 'REGION NAME...', summary: 'Move bundles into a region' },
    async (shell, digraph, draft) => {
      const [word, ...names] = shell.args;
      const to = pickRegion(digraph, word);
      const ids = [...new Set((await pickBundles(shell, names)).map(({ id }) => id))];
      return [withMoves(draft, digraph, ids, to), `Moved ${plural(ids.length, 'bundle')} to "${word}".`];
    },
  ),
  {
    name: 'region sees',
    usage: 'NAME WHAT',
    summary: 'Whether a bundle, or region:REGION, sees a bundle, package:NAME or service:NAME',
    run: sees,
  },
]);
