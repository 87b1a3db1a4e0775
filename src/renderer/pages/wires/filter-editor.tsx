import { type ReactNode, useId, useState } from 'react';
import { filterOf, withFilter } from '../../../contract/wire-text';
import type { WireRow } from '../../../contract/wires';
import { Button } from '../../ui/button';
import { FieldNote, Input, Select } from '../../ui/inputs';
import { editWire } from './actions';
import { checkWireFilter, filterFor, presetOf, PRESETS } from './filters';
import { useBoard } from './store';
import styles from './wires.module.css';

const OPTIONS = [
  { value: 'all', label: 'Every value' },
  ...PRESETS.map(({ test, label }) => ({ value: test, label })),
  { value: 'custom', label: 'Custom' },
];
const EXAMPLE = '(|(wirevalue.delta.absolute>=1)(wirevalue.elapsed>=60000))';

export function FilterEditor({ wire }: { wire: WireRow }): ReactNode {
  const note = useId();
  const ownFilter = useBoard(({ nodes }) => nodes.get(wire.producer)?.producer?.filtersItself);
  /** `amount` is kept as typed, since `-` or `0.` is not yet a number. */
  const [draft, setDraft] = useState<{ filter: string; amount?: string }>();
  const saved = filterOf(wire.properties);
  const filter = draft?.filter ?? saved;
  const known = presetOf(filter);
  const error = draft?.amount === '' ? 'Give a number.' : ownFilter && !draft ? undefined : checkWireFilter(filter);

  function choose(choice: string): void {
    const preset = PRESETS.find(({ test }) => test === choice);
    setDraft({ filter: preset ? filterFor(preset, known?.amount ?? 1) : choice === 'all' ? '' : EXAMPLE });
  }
  async function apply(): Promise<void> {
    if (!draft || error) return;
    if (await editWire(wire.pid, (properties) => withFilter(properties, filter)))
      setDraft((now) => (now === draft ? undefined : now));
  }

  return (
    <form
      noValidate
      className={styles.editor}
      onSubmit={(event) => {
        event.preventDefault();
        void apply();
      }}
      onKeyDown={(event) => {
        if (event.key !== 'Escape' || !draft) return;
        event.preventDefault();
        setDraft(undefined);
      }}
    >
      <div className={styles.preset}>
        <Select
          needs="wires.update"
          label="Deliver"
          value={known?.preset.test ?? (filter.trim() ? 'custom' : 'all')}
          options={OPTIONS}
          onChange={choose}
        />
        {known && (
          <Input
            needs="wires.update"
            type="number"
            step="any"
            aria-label="Amount"
            className={styles.amount}
            value={draft?.amount ?? known.amount}
            onChange={({ target }) =>
              setDraft({ amount: target.value, filter: filterFor(known.preset, Number(target.value)) })
            }
          />
        )}
        {known?.preset.unit}
      </div>
      <div>
        <Input
          needs="wires.update"
          aria-label="Filter"
          aria-invalid={Boolean(error)}
          aria-describedby={note}
          className={`mono ${styles.wide}`}
          placeholder="No filter"
          value={filter}
          onChange={({ target }) => setDraft({ filter: target.value })}
        />
        <FieldNote id={note} error={error} hint={ownFilter ? 'This producer applies the filter itself.' : undefined} />
      </div>
      {draft && (
        <div className="row">
          <Button needs="wires.update" type="submit" variant="primary" disabled={Boolean(error)}>
            Apply
          </Button>
          <Button onClick={() => setDraft(undefined)}>Revert</Button>
        </div>
      )}
    </form>
  );
}
