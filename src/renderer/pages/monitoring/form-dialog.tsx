import { type ReactNode, useState } from 'react';
import type { Failure } from '../../../contract/declare';
import { failureOf } from '../../state/client';
import { Button } from '../../ui/button';
import { Dialog } from '../../ui/dialog';
import { ErrorNotice } from '../../ui/feedback';
import { Field, Input } from '../../ui/inputs';
import styles from './forms.module.css';

/** What is wrong with each field, if anything. */
export type Problems = Record<string, string | false | undefined>;

interface Props<P extends Problems> {
  title: string;
  description?: string;
  /** The verb on the button. */
  action: string;
  size?: 'small';
  problems: P;
  onSubmit: () => unknown;
  onClose: () => void;
  /** Gets the problems once the operator has tried to submit. */
  children: (shown: Partial<P>) => ReactNode;
}

/** A dialog that closes once its work is done, and otherwise keeps what was typed and says why. */
export function FormDialog<P extends Problems>({
  action,
  problems,
  onSubmit,
  children,
  ...dialog
}: Props<P>): ReactNode {
  const [tried, setTried] = useState(false);
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState<Failure>();
  async function submit(): Promise<void> {
    setTried(true);
    if (busy || Object.values(problems).some(Boolean)) return;
    setBusy(true);
    try {
      await onSubmit();
      dialog.onClose();
    } catch (thrown) {
      setFailure(failureOf(thrown));
      setBusy(false);
    }
  }
  const footer = (
    <>
      <Button onClick={dialog.onClose}>Cancel</Button>
      <Button type="submit" variant="primary" busy={busy}>
        {action}
      </Button>
    </>
  );
  return (
    <Dialog {...dialog} footer={footer} onSubmit={() => void submit()}>
      {children(tried ? problems : {})}
      {failure && <ErrorNotice failure={failure} />}
    </Dialog>
  );
}

interface TextFieldProps {
  label: string;
  value: string;
  onChange: (value: string) => void;
  hint?: string;
  error?: string | false;
  placeholder?: string;
  maxLength?: number;
  type?: string;
  step?: number;
  first?: boolean;
}

export function TextField({ label, hint, error, first, onChange, ...input }: TextFieldProps): ReactNode {
  return (
    <Field label={label} hint={hint} error={error || undefined}>
      {(control) => (
        <Input {...control} {...input} data-autofocus={first} onChange={({ target }) => onChange(target.value)} />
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
