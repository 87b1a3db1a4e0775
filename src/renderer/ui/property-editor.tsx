import { Minus, Plus, Trash2 } from 'lucide-react';
import { type ClipboardEvent, type ReactNode, useId, useRef, useState } from 'react';
import { isSecretKey, VALUE_TYPES, type ValueType } from '../../api/config/typed';
import { Button, IconButton } from './button';
import { FieldNote, Input, Select, TextArea } from './inputs';
import { draftOf, type PropertyDraft, TYPE_LABELS } from './property-drafts';
import styles from './property-editor.module.css';

const TYPE_OPTIONS = ['', '[]'].flatMap((suffix) =>
  VALUE_TYPES.map((type) => ({ value: type + suffix, label: TYPE_LABELS[type] + (suffix && ' list') })),
);
const BOOLEANS = ['true', 'false'].map((value) => ({ value, label: value }));

const emptyOf = (type: ValueType): string => (type === 'boolean' ? 'false' : '');

function retyped(draft: PropertyDraft, choice: string): PropertyDraft {
  const type = choice.replace('[]', '') as ValueType;
  const list = choice.endsWith('[]');
  const given = draft.items ?? [];
  const items = list ? given.filter((item) => draft.list || item !== '') : [given.join(', ')];
  return {
    ...draft,
    type,
    list,
    items: type === 'boolean' ? items.map((item) => String(/^true$/i.test(item))) : items,
  };
}

interface RowProps {
  draft: PropertyDraft;
  name: string;
  note: { 'aria-invalid': boolean; 'aria-describedby': string };
  onChange: (draft: PropertyDraft) => void;
}

function Item({ draft, name, note, at, onChange }: RowProps & { at: number }): ReactNode {
  const value = draft.items?.[at] ?? '';
  // An input would drop the line breaks. Decided once, so that the field is not swapped while it has the focus.
  const [multiline] = useState(/[\r\n]/.test(value));
  const label = draft.list ? `Item ${at + 1} of ${name}` : `Value of ${name}`;
  const set = (text: string): void => onChange({ ...draft, items: draft.items?.with(at, text) });
  if (draft.type === 'boolean') return <Select label={label} value={value} options={BOOLEANS} onChange={set} />;
  const field = {
    ...note,
    'aria-label': label,
    value,
    onChange: (event: { target: { value: string } }) => set(event.target.value),
  };
  if (multiline || /[\r\n]/.test(value)) return <TextArea rows={3} {...field} />;
  function paste({ clipboardData, currentTarget: input, nativeEvent }: ClipboardEvent<HTMLInputElement>): void {
    const pasted = clipboardData.getData('text');
    if (draft.type !== 'string' || !pasted.trim().includes('\n')) return;
    nativeEvent.preventDefault();
    set(value.slice(0, input.selectionStart ?? 0) + pasted + value.slice(input.selectionEnd ?? 0));
  }
  const secret = isSecretKey(draft.key);
  return (
    <Input
      type={secret ? 'password' : 'text'}
      autoComplete={secret ? 'new-password' : 'off'}
      placeholder="Value"
      onPaste={paste}
      {...field}
    />
  );
}

function Value(props: RowProps): ReactNode {
  const { draft, name, onChange } = props;
  const { items, type } = draft;
  if (!items)
    return (
      <div className={styles.item}>
        <span className="muted spacer">Secret, kept as it is</span>
        <Button aria-label={`Replace ${name}`} onClick={() => onChange({ ...draft, items: [emptyOf(type)] })}>
          Replace
        </Button>
      </div>
    );
  return (
    <div className={styles.items}>
      {items.map((_, at) => (
        <div key={at} className={styles.item}>
          <Item {...props} at={at} />
          {draft.list && (
            <IconButton
              label={`Remove item ${at + 1} of ${name}`}
              icon={Minus}
              onClick={() => onChange({ ...draft, items: items.toSpliced(at, 1) })}
            />
          )}
        </div>
      ))}
      {draft.list && (
        <Button
          variant="ghost"
          icon={Plus}
          aria-label={`Add an item to ${name}`}
          onClick={() => onChange({ ...draft, items: [...items, emptyOf(type)] })}
        >
          Add an item
        </Button>
      )}
    </div>
  );
}

interface Props {
  drafts: readonly PropertyDraft[];
  /** Under the drafts' ids. */
  problems: ReadonlyMap<string, string>;
  onChange: (drafts: PropertyDraft[]) => void;
}

/** Rows of key, type and value. */
export function PropertyEditor({ drafts, problems, onChange }: Props): ReactNode {
  const id = useId();
  const adder = useRef<HTMLButtonElement>(null);
  const [added, setAdded] = useState<string>();
  function add(): void {
    const draft = draftOf();
    setAdded(draft.id);
    onChange([...drafts, draft]);
  }
  function remove(at: number): void {
    adder.current?.focus();
    onChange(drafts.toSpliced(at, 1));
  }
  return (
    <fieldset className={styles.editor}>
      <legend>Properties</legend>
      {drafts.map((draft, at) => {
        const name = draft.key || `property ${at + 1}`;
        const note = { 'aria-invalid': problems.has(draft.id), 'aria-describedby': `${id}-${at}` };
        const change = (next: PropertyDraft): void => onChange(drafts.with(at, next));
        return (
          <div key={draft.id} className={styles.row}>
            <Input
              aria-label={`Key ${at + 1}`}
              aria-describedby={note['aria-describedby']}
              placeholder="Key"
              data-autofocus={at === 0 || undefined}
              autoFocus={draft.id === added}
              readOnly={!draft.items}
              value={draft.key}
              onChange={(event) => change({ ...draft, key: event.target.value })}
            />
            <Select
              label={`Type of ${name}`}
              disabled={!draft.items}
              value={draft.type + (draft.list ? '[]' : '')}
              options={TYPE_OPTIONS}
              onChange={(choice) => change(retyped(draft, choice))}
            />
            <Value draft={draft} name={name} note={note} onChange={change} />
            <IconButton label={`Remove ${name}`} icon={Trash2} onClick={() => remove(at)} />
            <FieldNote id={note['aria-describedby']} error={problems.get(draft.id)} />
          </div>
        );
      })}
      <Button ref={adder} icon={Plus} onClick={add}>
        Add a property
      </Button>
    </fieldset>
  );
}
