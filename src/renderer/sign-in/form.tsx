// What the forms of sign-in and of the Users page share.
import { type ComponentProps, type ReactNode, useState } from 'react';
import { MIN_PASSWORD_LENGTH } from '../../contract/access';
import type { Failure } from '../../contract/declare';
import { failureOf } from '../state/client';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { ErrorNotice } from '../ui/feedback';
import { Field, Input } from '../ui/inputs';

export function useSubmit(work: () => Promise<void>): { submit: () => void; busy: boolean; failure?: Failure } {
  const [state, setState] = useState<{ busy: boolean; failure?: Failure }>({ busy: false });
  function submit(): void {
    if (state.busy) return;
    setState({ busy: true });
    work().then(
      () => setState({ busy: false }),
      (thrown) => setState({ busy: false, failure: failureOf(thrown) }),
    );
  }
  return { ...state, submit };
}

interface TextFieldProps extends Omit<ComponentProps<'input'>, 'onChange'> {
  label: string;
  hint?: string;
  error?: string;
  onChange: (value: string) => void;
}

export function TextField({ label, hint, error, onChange, ...rest }: TextFieldProps): ReactNode {
  return (
    <Field label={label} hint={hint} error={error}>
      {(control) => <Input {...control} {...rest} onChange={(event) => onChange(event.target.value)} />}
    </Field>
  );
}

/** A password that is typed twice. It is undefined while it is too short or the two differ. */
export function useNewPassword(label: string): { password?: string; empty: boolean; fields: ReactNode } {
  const [first, setFirst] = useState('');
  const [second, setSecond] = useState('');
  const differs = !first.startsWith(second) ? 'The two differ.' : undefined;
  const secret = { type: 'password', autoComplete: 'new-password', 'data-autofocus': true };
  return {
    password: first === second && [...first].length >= MIN_PASSWORD_LENGTH ? first : undefined,
    empty: first === '' && second === '',
    fields: (
      <>
        <TextField
          {...secret}
          label={label}
          hint={`At least ${MIN_PASSWORD_LENGTH} characters.`}
          value={first}
          onChange={setFirst}
        />
        <TextField {...secret} label="Repeat it" error={differs} value={second} onChange={setSecond} />
      </>
    ),
  };
}

interface FormDialogProps {
  title: string;
  description?: string;
  /** The verb on the button. */
  action: string;
  /** Undefined while the form is incomplete. If it fails, the dialog stays open and says why. */
  save: (() => Promise<unknown>) | undefined;
  onClose: () => void;
  children: ReactNode;
}

export function FormDialog({ action, save, children, ...dialog }: FormDialogProps): ReactNode {
  const { submit, busy, failure } = useSubmit(async () => {
    await save?.();
    dialog.onClose();
  });
  const footer = (
    <>
      <Button onClick={dialog.onClose}>Cancel</Button>
      <Button type="submit" variant="primary" busy={busy} disabled={!save}>
        {action}
      </Button>
    </>
  );
  return (
    <Dialog {...dialog} size="small" footer={footer} onSubmit={save && submit}>
      <div className="stack">
        {children}
        {failure && <ErrorNotice failure={failure} />}
      </div>
    </Dialog>
  );
}
