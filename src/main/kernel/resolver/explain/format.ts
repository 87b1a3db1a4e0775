import type { ChainStep, Diagnosis, RootCause, Unresolved, UsesConflict } from '../diagnosis';
import { count, listOf } from './phrases';

export interface FormatOptions {
  /** How many root causes to tell in full. By default, 5. */
  readonly limit?: number;
  /** Tell the story of these bundles instead. */
  readonly bundleIds?: readonly number[];
}

type Label = (bundleId: number) => string;

const DEFAULT_LIMIT = 5;
const MOST_NEAR_MISSES = 3;

const indented = (lines: readonly string[], by = 3): string[] => lines.map((line) => ' '.repeat(by) + line);

/** The two chains as branches from the bundle that has the conflict. */
function draw({ bundleId, chains }: UsesConflict, label: Label): string[] {
  const branch = (chain: readonly ChainStep[], first: string, below: string): string[] =>
    chain.map((step, depth) => {
      const stem = depth === 0 ? first : `${below}${'   '.repeat(Math.min(depth - 1, 12))}└─`;
      const by = depth === 0 && step.from !== bundleId ? `${label(step.from)}: ` : '';
      return `${stem} ${by}${step.label} ─▶ ${label(step.to)}${step.from === step.to ? ' (its own)' : ''}`;
    });
  return [label(bundleId), ...branch(chains[0], '├─', '│  '), ...branch(chains[1], '└─', '   ')];
}

function tellConflict(conflict: UsesConflict, label: Label): string[] {
  const tell = (lead: string, chain: readonly ChainStep[]): string[] =>
    chain.map(({ text }, i) => `${(i === 0 ? lead : '').padEnd(11)}${text}.`);
  return [
    ...tell('One way:', conflict.chains[0]),
    ...tell('The other:', conflict.chains[1]),
    ...indented(draw(conflict, label), 2),
  ];
}

function details({ nearMisses, conflict, remedy }: RootCause, label: Label): string[] {
  const more = nearMisses.length - MOST_NEAR_MISSES;
  return [
    ...nearMisses.slice(0, MOST_NEAR_MISSES).map(({ text }) => `Near miss: ${text}`),
    ...(more > 0 ? [`Near miss: and ${more} more.`] : []),
    ...(conflict ? tellConflict(conflict, label) : []),
    conflict?.fix ? `Fix (tried, and it resolves): ${conflict.fix}` : `Remedy: ${remedy}`,
  ];
}

function tellCause(cause: RootCause, place: number, label: Label): string[] {
  const { summary, direct, blocks } = cause;
  const names = listOf(
    (direct.length > 0 ? direct : blocks).map((id) => label(id)),
    1,
  );
  const directly = direct.length > 0 && blocks.length > direct.length ? `, ${direct.length} of them directly` : '';
  const blocked = `Blocks ${count(blocks.length, 'bundle')}${directly}: ${names}.`;
  return [`${place}. ${summary}`, ...indented([blocked, ...details(cause, label)])];
}

function overview({ rootCauses, unresolved }: Diagnosis, label: Label, limit: number): string[][] {
  if (unresolved.length === 0) return [['No bundle is blocked.']];
  const shown = rootCauses.slice(0, limit);
  const hidden = rootCauses.length - shown.length;
  const blocked = new Set(shown.flatMap(({ blocks }) => blocks));
  const covered = unresolved.filter(({ bundleId }) => blocked.has(bundleId)).length;
  const share =
    hidden > 0 && shown.length > 0
      ? ` The first ${shown.length > 1 ? `${shown.length} block` : 'blocks'} ${covered} of them.`
      : '';
  return [
    [`${count(unresolved.length, 'bundle')} cannot resolve, for ${count(rootCauses.length, 'root cause')}.${share}`],
    ...shown.map((cause, i) => tellCause(cause, i + 1, label)),
    ...(hidden > 0
      ? [
          [
            `Not shown: ${count(hidden, 'root cause')}, blocking at most ${count(rootCauses[limit]?.blocks.length ?? 0, 'bundle')} each.`,
          ],
        ]
      : []),
  ];
}

function story(
  { bundleId, reason, causes }: Unresolved,
  { rootCauses }: Diagnosis,
  label: Label,
  limit: number,
): string[] {
  const total = Math.max(causes.length, rootCauses.filter(({ blocks }) => blocks.includes(bundleId)).length);
  const told = causes.slice(0, limit).flatMap(({ id, path }, i) => {
    const cause = rootCauses.find((it) => it.id === id);
    if (!cause) return [];
    const way = path.map(({ text }, step) => `${step === 0 ? 'Because:' : '        '} ${text}.`);
    return ['', `${i + 1}. ${cause.summary}`, ...indented([...way, ...details(cause, label)])];
  });
  const hidden = total - Math.min(limit, causes.length);
  return [
    `${label(bundleId)} cannot resolve.`,
    reason,
    ...told,
    ...(hidden > 0 ? ['', `Not shown: ${count(hidden, 'root cause')}.`] : []),
  ];
}

/** The diagnosis as plain text, without a final line end. */
export function formatDiagnosis(diagnosis: Diagnosis, label: Label, options: FormatOptions = {}): string {
  const { limit = DEFAULT_LIMIT, bundleIds } = options;
  const paragraphs =
    bundleIds?.map((id) => {
      const unresolved = diagnosis.unresolved.find(({ bundleId }) => bundleId === id);
      return unresolved ? story(unresolved, diagnosis, label, limit) : [`Nothing keeps ${label(id)} from resolving.`];
    }) ?? overview(diagnosis, label, limit);
  // Names come from manifests, and must not steer the terminal.
  return paragraphs.map((lines) => lines.map((line) => line.replace(/\p{Cc}/gu, '\ufffd')).join('\n')).join('\n\n');
}
