import { resolve } from 'node:path';
import { Version } from '../../../api';
import type { BundleRow } from '../../../contract/bundles';
import { CallError } from '../../../contract/client';
import type { Failure } from '../../../contract/declare';
import { callError } from '../../../contract/transport/failures';
import { type Invocation, misuse } from './command';
import { didYouMean } from './text';

export const titleOf = ({ label, version, id }: Pick<BundleRow, 'label' | 'version' | 'id'>): string =>
  `${label} ${version} [${id}]`;

/** `name` is an id, a symbolic name, or `name@version`. */
export function pickBundle(rows: readonly BundleRow[], name: string): BundleRow {
  const [, base, version = ''] = /^(.+)@([^@/]+)$/.exec(name) ?? [];
  const byId = rows.filter(({ id }) => String(id) === name);
  const byName = rows.filter(
    (row) => row.label === name || (row.label === base && Version.tryParse(version)?.toString() === row.version),
  );
  const [row, other] = byId.length > 0 ? byId : byName;
  if (!row) {
    const hint = didYouMean(
      name,
      rows.map(({ label }) => label),
    );
    throw callError('NOT_FOUND', `There is no bundle "${name}".`, `${hint}"lb" lists the bundles.`);
  }
  if (!other) return row;
  const remedy = byName.every((each) => each.version === row.version)
    ? 'Give its id.'
    : 'Give its id, or name@version.';
  throw misuse(`"${name}" could mean ${byName.map(titleOf).join(' or ')}.`, remedy);
}

export async function pickBundles({ call }: Invocation, names: readonly string[]): Promise<BundleRow[]> {
  const rows = await call('bundles.list', {});
  const byId = new Map(rows.map((row) => [String(row.id), row]));
  return names.map((name) => byId.get(name) ?? pickBundle(rows, name));
}

export async function pickOne({ call }: Invocation, name = ''): Promise<BundleRow> {
  return pickBundle(await call('bundles.list', {}), name);
}

/** A URL stays as it is. A path, also after `reference:`, starts at the line's folder. */
export function urlOf({ cwd }: Invocation, word: string): string {
  const [, prefix = '', rest = word] = /^(reference:)?(?:file:(?!\/))?(.*)$/is.exec(word) ?? [];
  return /^[a-z][a-z\d+.-]+:/i.test(rest) ? word : prefix + resolve(cwd, rest);
}

/** Fails the line if any part of it failed. `done` says what succeeded all the same. */
export function raise(outcomes: readonly { failure?: Failure }[], done = ''): void {
  const failures = outcomes.flatMap(({ failure }) => failure ?? []);
  const [first] = failures;
  if (!first) return;
  if (failures.length === 1 && done === '') throw new CallError(first);
  const lines = failures.map(({ message, remedy }) => (remedy ? `${message}\n  ${remedy}` : message));
  throw callError(first.code, [...lines, done].join('\n').trimEnd());
}
