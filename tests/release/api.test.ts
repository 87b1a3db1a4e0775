import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { describeSurface, differences } from './surface';

const SNAPSHOT = join(import.meta.dirname, 'api.txt');

it('has the public API that api.txt promises', () => {
  const present = describeSurface();
  if (import.meta.env.MODE === 'update') writeFileSync(SNAPSHOT, `${present.join('\n')}\n`);
  const report = differences(readFileSync(SNAPSHOT, 'utf8').trimEnd().split(/\r?\n/), present);
  if (report) expect.fail(`The public API differs.\n${report}\nIf that is meant, run "npm run snapshot:api".`);
});

it('tells removals from changes and additions', () => {
  const report = differences(['a  ::  1', 'b  ::  1', 'c  ::  1'], ['b  ::  2', 'c  ::  1', 'd  ::  1']);
  expect(report).toMatch(/^REMOVED.*\n {2}- a.*\nCHANGED.*\n {2}- b.*1\n {2}\+ b.*2\nADDED.*\n {2}\+ d.*1$/);
});
