import { Plus, X } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { hasKey, parseProperty, printProperty, withFilter, withProperty } from '../../../contract/wire-text';
import type { WireProperty, WireRow } from '../../../contract/wires';
import { IconButton } from '../../ui/button';
import { FieldNote, InlineInput, Input } from '../../ui/inputs';
import { editWire } from './actions';
import styles from './wires.module.css';

const BLANK = { key: '', text: '' };

const set = (pid: string, key: string, value?: WireProperty['value']): Promise<boolean> =>
  editWire(pid, (properties) => withProperty(properties, key, value));

function checkKey(key: string, properties: readonly WireProperty[]): string | undefined {
  if (/^wireadmin\.((producer\.|consumer\.)?pid|filter)$/i.test(key)) return `${key} is not set here.`;
  const twin = properties.find((property) => hasKey(property, key));
  return twin && `The wire already has ${twin.key}. Names ignore case.`;
}

function NewProperty({ wire }: { wire: WireRow }): ReactNode {
  const note = useId();
  const [draft, setDraft] = useState(BLANK);
  const key = draft.key.trim();
  const error = checkKey(key, wire.properties);
  async function add(): Promise<void> {
    if (!key || error) return;
    setDraft(BLANK);
    if (!(await set(wire.pid, key, parseProperty(draft.text)))) setDraft(draft);
  }
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        void add();
      }}
    >
      <div className={styles.property}>
        <Input
          needs="wires.update"
          aria-label="Name of a new property"
          aria-invalid={Boolean(error)}
          aria-describedby={note}
          placeholder="Name"
          value={draft.key}
          onChange={({ target }) => setDraft({ ...draft, key: target.value })}
        />
        <Input
          needs="wires.update"
          aria-label="Value of a new property"
          placeholder="Value"
          value={draft.text}
          onChange={({ target }) => setDraft({ ...draft, text: target.value })}
        />
        <IconButton
          needs="wires.update"
          type="submit"
          label="Add the property"
          icon={Plus}
          disabled={!key || Boolean(error)}
        />
      </div>
      <FieldNote id={note} error={error} hint={'Text, a number, true, false or ["a", "list"].'} />
    </form>
  );
}

export function PropertyEditor({ wire }: { wire: WireRow }): ReactNode {
  return (
    <div className={styles.editor}>
      {withFilter(wire.properties, '').map(({ key, value }) => (
        <div key={key} className={styles.property}>
          <code className="truncate" title={key}>
            {key}
          </code>
          <InlineInput
            needs="wires.update"
            label={`Value of ${key}`}
            value={printProperty(value)}
            validate={() => undefined}
            onChange={(text) => void set(wire.pid, key, parseProperty(text))}
          />
          <IconButton needs="wires.update" label={`Remove ${key}`} icon={X} onClick={() => void set(wire.pid, key)} />
        </div>
      ))}
      <NewProperty wire={wire} />
    </div>
  );
}
