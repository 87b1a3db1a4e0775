import { Plus, X } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { Button, IconButton } from '../../ui/button';
import { Section } from '../../ui/content';
import { SearchInput } from '../../ui/inputs';
import { capitalized, formatNumber, searchFor } from '../../ui/text';
import styles from './policy.module.css';

export interface Entry<T> {
  id: number;
  value: T;
  /** What it was when the form opened. An entry that was added has none. */
  original?: T;
}

export const entriesOf = <T,>(values: readonly T[]): Entry<T>[] =>
  values.map((value, id) => ({ id, value, original: value }));

/** A fault that was there before does not hold up other edits: the policy keeps it, with a warning. */
export function firstFault<T>(
  noun: string,
  entries: Entry<T>[],
  check: (value: T) => string | undefined,
): string | undefined {
  const index = entries.findIndex(({ value, original }) => value !== original && check(value));
  return index < 0 ? undefined : `${noun} ${index + 1} is not complete or valid yet.`;
}

interface Props<T> {
  noun: string;
  entries: Entry<T>[];
  onChange: (entries: Entry<T>[]) => void;
  blank: () => T;
  /** Shown while there are none. */
  none: string;
  children: (value: T, onChange: (value: T) => void) => ReactNode;
}

const AT_ONCE = 20;

/** A list of small forms. Of a long one, it shows what a search finds, and whatever was touched. */
export function FormList<T extends object>({ noun, entries, onChange, blank, none, children }: Props<T>): ReactNode {
  const [search, setSearch] = useState('');
  const [limit, setLimit] = useState(AT_ONCE);
  const [added, setAdded] = useState<number>();
  const last = useRef<HTMLDivElement>(null);
  const adder = useRef<HTMLButtonElement>(null);
  useEffect(() => last.current?.querySelector('select')?.focus(), [added]);

  const matches = searchFor(search);
  const found = entries.filter(({ original }) => original && matches(Object.values(original).join(' ')));
  const first = new Set(found.slice(0, limit));
  const shown = entries.filter((entry) => first.has(entry) || entry.value !== entry.original);
  function add(): void {
    const id = Math.max(entries.at(-1)?.id ?? 0, added ?? 0) + 1;
    onChange([...entries, { id, value: blank() }]);
    setAdded(id);
  }
  function remove(entry: Entry<T>): void {
    onChange(entries.filter((each) => each !== entry));
    adder.current?.focus({ preventScroll: true });
  }
  return (
    <Section title={`${capitalized(noun)}s`} count={entries.length}>
      {(entries.length > AT_ONCE || search) && (
        <div className="row">
          <SearchInput label={`Find a ${noun}`} value={search} onChange={setSearch} />
        </div>
      )}
      {entries.length === 0 && <p className="muted">{none}</p>}
      {shown.map((entry) => {
        const name = `${noun} ${entries.indexOf(entry) + 1}`;
        return (
          <div
            key={entry.id}
            ref={entry.id === added ? last : undefined}
            role="group"
            aria-label={capitalized(name)}
            className={styles.entry}
          >
            {children(entry.value, (value) =>
              onChange(entries.map((each) => (each === entry ? { ...entry, value } : each))),
            )}
            <IconButton label={`Remove ${name}`} icon={X} onClick={() => remove(entry)} />
          </div>
        );
      })}
      <div className="row">
        <Button ref={adder} icon={Plus} onClick={add}>
          Add a {noun}
        </Button>
        {found.length > limit && (
          <Button variant="ghost" onClick={() => setLimit(limit + 5 * AT_ONCE)}>
            Show more ({formatNumber(found.length - limit)} left)
          </Button>
        )}
      </div>
    </Section>
  );
}
