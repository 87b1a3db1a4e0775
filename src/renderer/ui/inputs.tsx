import { ChevronDown, Search, X } from 'lucide-react';
import { type ComponentProps, type ReactNode, useId, useState } from 'react';
import { type Need, useRefusal } from '../state/roles';
import styles from './inputs.module.css';
import { classes } from './text';

interface Guarded {
  /** If the operator's role forbids this, the field is disabled and its tooltip says why. */
  needs?: Need;
}

function useGuard(needs: Need | undefined): { disabled: true; title: string } | undefined {
  const refusal = useRefusal(needs);
  return refusal === undefined ? undefined : { disabled: true, title: refusal };
}

export function Input({ className, needs, ...rest }: Guarded & ComponentProps<'input'>): ReactNode {
  const guard = useGuard(needs);
  return (
    <input spellCheck={false} autoComplete="off" className={classes(styles.input, className)} {...rest} {...guard} />
  );
}

export function TextArea({ className, ...rest }: ComponentProps<'textarea'>): ReactNode {
  return <textarea spellCheck={false} className={classes(styles.input, styles.area, className)} {...rest} />;
}

interface Controlled<T> {
  label: string;
  value: T;
  onChange: (value: T) => void;
}

/** The `/` key moves the focus to the page's first one. */
export function SearchInput({
  label,
  value,
  onChange,
  className,
  ...rest
}: Controlled<string> & Omit<ComponentProps<'input'>, 'value' | 'onChange'>): ReactNode {
  return (
    <div className={classes(styles.search, className)}>
      <Search aria-hidden />
      <Input
        type="search"
        aria-label={label}
        placeholder={label}
        value={value}
        onChange={(event) => onChange(event.target.value)}
        onKeyDown={(event) => {
          if (event.key !== 'Escape' || !value) return;
          event.preventDefault();
          onChange('');
        }}
        {...rest}
      />
      {value && (
        <button type="button" tabIndex={-1} aria-label="Clear the search" onClick={() => onChange('')}>
          <X aria-hidden />
        </button>
      )}
    </div>
  );
}

export interface Option<T extends string> {
  value: T;
  label: string;
}

export function Select<T extends string>({
  label,
  value,
  onChange,
  options,
  needs,
  ...rest
}: Controlled<T> &
  Guarded & { options: readonly Option<T>[] } & Omit<ComponentProps<'select'>, 'value' | 'onChange'>): ReactNode {
  const guard = useGuard(needs);
  return (
    <span className={styles.select}>
      <select
        className={styles.input}
        aria-label={label}
        value={value}
        onChange={(event) => onChange(event.target.value as T)}
        {...rest}
        {...guard}
      >
        {options.map((option) => (
          <option key={option.value} value={option.value}>
            {option.label}
          </option>
        ))}
      </select>
      <ChevronDown aria-hidden />
    </span>
  );
}

/** One choice among a few, all in view. */
export function Segmented<T extends string>({
  label,
  value,
  onChange,
  options,
}: Controlled<T> & { options: readonly (Option<T> & { count?: number })[] }): ReactNode {
  const name = useId();
  return (
    <div role="radiogroup" aria-label={label} className={styles.segmented}>
      {options.map((option) => (
        <label key={option.value}>
          <input type="radio" name={name} checked={option.value === value} onChange={() => onChange(option.value)} />
          {option.label} {option.count !== undefined && <span className="muted numeric">{option.count}</span>}
        </label>
      ))}
    </div>
  );
}

interface ToggleProps extends Guarded, Omit<ComponentProps<'input'>, 'checked' | 'onChange'> {
  checked: boolean | 'mixed';
  onChange: (checked: boolean) => void;
}

export function Checkbox({
  checked,
  onChange,
  children,
  className = styles.checkbox,
  needs,
  ...rest
}: ToggleProps): ReactNode {
  const guard = useGuard(needs);
  return (
    <label className={styles.toggle} title={guard?.title}>
      <input
        type="checkbox"
        className={className}
        ref={(input) => {
          if (input) input.indeterminate = checked === 'mixed';
        }}
        checked={checked === true}
        onChange={(event) => onChange(event.target.checked)}
        {...rest}
        {...guard}
      />
      {children}
    </label>
  );
}

export function Switch(props: ToggleProps & { checked: boolean }): ReactNode {
  return <Checkbox role="switch" className={styles.switch} {...props} />;
}

interface FieldProps {
  label: string;
  hint?: string;
  /** What is wrong with the value. It replaces the hint. */
  error?: string;
  /** Spread the argument on the control. */
  children: (control: { id: string; 'aria-invalid': boolean; 'aria-describedby': string }) => ReactNode;
}

export function Field({ label, hint, error, children }: FieldProps): ReactNode {
  const id = useId();
  return (
    <div className={styles.field}>
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-invalid': Boolean(error), 'aria-describedby': `${id}-note` })}
      <FieldNote id={`${id}-note`} error={error} hint={hint} />
    </div>
  );
}

export function FieldNote({ id, error, hint }: { id: string; error?: string; hint?: string }): ReactNode {
  return (
    <p id={id} aria-live="polite" className={styles.note} data-tone={error ? 'danger' : 'neutral'}>
      {error ?? hint}
    </p>
  );
}

/** A value edited in place: Enter or leaving saves it if it is valid, and Escape puts it back. */
export function InlineInput({
  label,
  value,
  onChange,
  validate,
  ...rest
}: Controlled<string> &
  Guarded & { validate: (text: string) => string | undefined } & Omit<
    ComponentProps<'input'>,
    'value' | 'onChange'
  >): ReactNode {
  const id = useId();
  const [draft, setDraft] = useState<string>();
  const error = draft === undefined ? undefined : validate(draft);
  function save(): void {
    if (draft === undefined || error) return;
    if (draft !== value) onChange(draft);
    setDraft(undefined);
  }
  return (
    <div>
      <Input
        aria-label={label}
        aria-invalid={Boolean(error)}
        aria-describedby={id}
        value={draft ?? value}
        onChange={(event) => setDraft(event.target.value)}
        onBlur={save}
        onKeyDown={(event) => {
          if (event.key === 'Enter') save();
          if (event.key !== 'Escape' || draft === undefined) return;
          event.preventDefault();
          setDraft(undefined);
        }}
        {...rest}
      />
      <FieldNote id={id} error={error} />
    </div>
  );
}
