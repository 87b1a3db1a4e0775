// An operator's changes: several at once, all or none, and refused if someone else was quicker.
import { IllegalArgumentException, MortiseError } from '../../../api';
import { checkPid } from '../../../api/config/pids';
import { fromTyped, isSecretKey, toTyped, type TypedProperty } from '../../../api/config/typed';
import { checkLocation } from './facades';
import {
  assertWritable,
  blank,
  type Change,
  type Entry,
  type Repository,
  withLocation,
  withValues,
} from './repository';
import { checkValues, sameValues, type Values } from './values';

/** A secret that is withheld has no text. */
export type ShownProperty = Omit<TypedProperty, 'text'> & {
  readonly text?: TypedProperty['text'];
  readonly list?: boolean;
};

export interface Draft {
  readonly pid: string;
  /** One without text keeps its stored value. */
  readonly properties: readonly ShownProperty[];
  /** Left out, it stays as it is. `null` unbinds. */
  readonly location?: string | null;
  /** The revision that was edited, or `null` if the configuration must be new. Left out, anything is replaced. */
  readonly revision?: string | null;
}

export type Effect = 'created' | 'updated' | 'unchanged';

export class ConflictException extends MortiseError {}

export function shownProperties({ values = [] }: Entry, secrets: boolean): ShownProperty[] {
  return values.map(([key, value]) => {
    const { text, ...rest } = toTyped(key, value);
    return secrets || !isSecretKey(key) ? { ...rest, text } : { ...rest, list: Array.isArray(text) };
  });
}

export function assertRevision(pid: string, entry: Entry | undefined, revision: string | null | undefined): void {
  const present = entry?.values ? entry.revision : null;
  if (revision === undefined || revision === present) return;
  const what = revision === null ? 'exists already' : `has been ${present === null ? 'deleted' : 'changed'} meanwhile`;
  throw new ConflictException(`The configuration ${pid} ${what}.`, {
    remedy: 'Look at its present state, and make your change again.',
  });
}

function valuesOfDraft({ pid, properties }: Draft, stored: Values = []): Values {
  return checkValues(
    properties.map(({ key, type, text }) => {
      if (text !== undefined) return [key, fromTyped({ key, type, text })];
      const kept = stored.find(([other]) => other.toLowerCase() === key.toLowerCase());
      if (kept) return [key, kept[1]];
      throw new IllegalArgumentException(`The value of ${key} was withheld, and ${pid} has none to keep.`, {
        remedy: 'Fill it in, or export the configuration with its secrets.',
      });
    }),
  );
}

/** Checks drafts, and says what saving them would do. Nothing changes until the result is committed. */
export function plan(repository: Repository, drafts: readonly Draft[]): (Change & { effect: Effect })[] {
  const seen = new Set<string>();
  return drafts.map((draft) => {
    const pid = checkPid(draft.pid);
    if (seen.size === seen.add(pid).size)
      throw new IllegalArgumentException(`The configuration ${pid} is given twice.`, {
        remedy: 'Keep one of the two.',
      });
    const entry = repository.get(pid) ?? blank(pid);
    assertRevision(pid, entry, draft.revision);
    const values = valuesOfDraft(draft, entry.values);
    const location = checkLocation(draft.location);
    const moves = draft.location !== undefined && (location !== entry.location || entry.learned === true);
    const differs =
      !entry.values ||
      !sameValues(entry.values, values) ||
      values.some(([key]) => !entry.values?.some(([old]) => old === key));
    if (!moves && !differs) return { pid, next: entry, effect: 'unchanged' };
    assertWritable(entry);
    const moved = moves ? withLocation(entry, location) : entry;
    return { pid, next: differs ? withValues(moved, values) : moved, effect: entry.values ? 'updated' : 'created' };
  });
}
