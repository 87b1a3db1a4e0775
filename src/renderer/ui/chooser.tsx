import { Command } from 'cmdk';
import type { LucideIcon } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Need } from '../state/roles';
import styles from './popup.module.css';
import { classes, searchFor } from './text';

export interface Choice {
  label: string;
  icon?: LucideIcon;
  /** Shown at the right, and searched too. */
  hint?: string;
  /** The palette leaves out what the operator's role forbids. */
  needs?: Need;
  run: () => unknown;
}

export interface ChoiceGroup {
  heading?: string;
  choices: readonly Choice[];
}

const SHOWN_PER_GROUP = 40;

/** Those that hold every word; the shortest first, since they are the closest. */
function narrow(choices: readonly Choice[], search: string): readonly Choice[] {
  if (!search.trim()) return choices.slice(0, SHOWN_PER_GROUP);
  const matches = searchFor(search);
  return choices
    .filter(({ label, hint = '' }) => matches(`${label} ${hint}`))
    .sort((a, b) => a.label.length - b.label.length)
    .slice(0, SHOWN_PER_GROUP);
}

/** A search box over choices. It renders only the best few, so there may be thousands. */
export function Chooser({
  label,
  groups,
  onChosen,
}: {
  label: string;
  groups: readonly ChoiceGroup[];
  onChosen: () => void;
}): ReactNode {
  const [search, setSearch] = useState('');
  const found = groups
    .map((group) => ({ ...group, choices: narrow(group.choices, search) }))
    .filter(({ choices }) => choices.length > 0);
  function choose(choice: Choice): void {
    onChosen();
    void choice.run();
  }
  return (
    <Command label={label} shouldFilter={false} vimBindings={false} loop>
      <Command.Input
        data-autofocus
        className={styles.query}
        placeholder={label}
        value={search}
        onValueChange={setSearch}
      />
      <Command.List className={styles.choices}>
        {found.length === 0 && (
          <Command.Item disabled className={classes(styles.item, styles.nothing)}>
            Nothing matches.
          </Command.Item>
        )}
        {found.map(({ heading = '', choices }) => (
          <Command.Group key={heading} heading={heading}>
            {choices.map((choice, index) => {
              const value = `${heading} ${index} ${choice.label}`;
              return (
                <Command.Item key={value} value={value} className={styles.item} onSelect={() => choose(choice)}>
                  {choice.icon && <choice.icon aria-hidden />}
                  <span className="truncate">{choice.label}</span>
                  <span className={styles.hint}>{choice.hint}</span>
                </Command.Item>
              );
            })}
          </Command.Group>
        ))}
      </Command.List>
    </Command>
  );
}
