import type { WireEnd } from '../../../contract/bundles';
import type { Impact } from '../../../contract/diagnosis';
import type { Flag } from './command';
import { titleOf } from './names';

export const DRY_RUN: Readonly<Record<string, Flag>> = {
  'dry-run': { short: 'n', summary: 'Only show what would restart, be rewired or stop resolving' },
};

const endOf = (end: WireEnd | undefined): string => (end ? titleOf(end) : 'nothing');

export function impactText({ restarted, rewired, broken, mended, revoked = [] }: Impact): string {
  const sections: [string, string[]][] = [
    [
      'Would stop resolving:',
      broken.map((bundle) => `${titleOf(bundle)}${bundle.running ? ', which is running' : ''}: ${bundle.reason}`),
    ],
    ['Would restart:', restarted.map(titleOf)],
    [
      'Would be rewired:',
      rewired.flatMap((bundle) => [
        titleOf(bundle),
        ...bundle.changes.map(
          ({ name, namespace, from, to }) => `  ${name || namespace}: ${endOf(from)} -> ${endOf(to)}`,
        ),
      ]),
    ],
    ['Would start to resolve:', mended.map(titleOf)],
  ];
  const lines = sections.flatMap(([title, items]) =>
    items.length > 0 ? [title, ...items.map((item) => `  ${item}`)] : [],
  );
  const grants = revoked.flatMap((bundle) => [
    `What was granted to ${titleOf(bundle)} would go with it:`,
    ...bundle.permissions.map((text) => `  ${text}`),
  ]);
  return [...(lines.length > 0 ? lines : ['No other bundle would be affected.']), ...grants].join('\n');
}
