import { type ComponentProps, type ReactNode, useState } from 'react';
import { Button } from './button';
import { Dialog } from './dialog';
import { ErrorNotice } from './feedback';
import { Field, Input } from './inputs';
import styles from './inputs.module.css';
import { useSubmit } from './use-submit';

/** What is wrong with each field, if anything. */
export type Problems = Record<string, string | false | undefined>;

interface Props<P extends Problems> {
  title: string;
  description?: string;
  /** The verb on the button. */
  action: string;
  size?: 'small';
  /** While there is one, nothing is submitted. */
  problems?: P;
  /** Without it, the button is disabled. */
  onSubmit: (() => unknown) | undefined;
  /** Takes the place of `onClose` after a success. */
  onDone?: () => void;
  onClose: () => void;
  /** A function gets the problems once the operator has tried to submit. */
  children: ReactNode | ((shown: Partial<P>) => ReactNode);
}

/** A dialog that closes once its work is done, and otherwise keeps what was typed and says why. */
export function FormDialog<P extends Problems>({
  action,
  problems,
  onSubmit,
  onDone,
  children,
  ...dialog
}: Props<P>): ReactNode {
  const [tried, setTried] = useState(false);
  const { submit, busy, failure } = useSubmit(async () => {
    await onSubmit?.();
    (onDone ?? dialog.onClose)();
  });
  function check(): void {
    setTried(true);
    if (onSubmit && !Object.values(problems ?? {}).some(Boolean)) submit();
  }
  const footer = (
    <>
      <Button onClick={dialog.onClose}>Cancel</Button>
      <Button type="submit" variant="primary" busy={busy} disabled={!onSubmit}>
        {action}
      </Button>
    </>
  );
  return (
    <Dialog {...dialog} footer={footer} onSubmit={check}>
      {typeof children === 'function' ? children((tried && !busy && problems) || {}) : children}
      {failure && <ErrorNotice failure={failure} />}
    </Dialog>
  );
}

interface TextFieldProps extends Omit<ComponentProps<'input'>, 'onChange'> {
  label: string;
  onChange: (value: string) => void;
  hint?: string;
  error?: string | false;
  /** Takes the focus when its dialog opens. */
  first?: boolean;
}

export function TextField({ label, hint, error, first, onChange, ...input }: TextFieldProps): ReactNode {
  return (
    <Field label={label} hint={hint} error={error || undefined}>
      {(control) => (
        <Input
          {...control}
          data-autofocus={first || undefined}
          {...input}
          onChange={({ target }) => onChange(target.value)}
        />
      )}
    </Field>
  );
}

export const FieldRow = ({ children }: { children: ReactNode }): ReactNode => (
  <div className={styles.fields}>{children}</div>
);

/** A form's values, and the props that tie a control to one of them. */
export function useForm<T extends object>(
  initial: T,
): [T, <K extends keyof T>(key: K) => { value: T[K]; onChange: (value: T[K]) => void }] {
  const [form, setForm] = useState(initial);
  return [form, (key) => ({ value: form[key], onChange: (value) => setForm((old) => ({ ...old, [key]: value })) })];
}

/** Nothing for an empty field, and NaN for one that holds no number. */
export function numberIn(text: string): number | undefined {
  if (text.trim() === '') return undefined;
  return Number.isFinite(Number(text)) ? Number(text) : NaN;
}
