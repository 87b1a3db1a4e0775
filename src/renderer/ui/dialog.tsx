import { X } from 'lucide-react';
import { Dialog as Radix } from 'radix-ui';
import { type ReactNode, useEffect, useState } from 'react';
import { create } from 'zustand';
import { Button, IconButton } from './button';
import styles from './dialog.module.css';
import { returnFocus } from './focus';
import { classes } from './text';

interface ModalProps {
  onClose: () => void;
  size?: 'small' | 'medium' | 'large';
  /** A click outside closes it. Leave this off where work could be lost. */
  light?: boolean;
  children: ReactNode;
}

/** The bare frame. It is open while it is mounted, and focuses what is marked `data-autofocus`. */
export function Modal({ title, onClose, size = 'medium', light, children }: ModalProps & { title: string }): ReactNode {
  const [opener] = useState(document.activeElement);
  useEffect(() => {
    // Following a link, or going back, leaves the dialog.
    addEventListener('hashchange', onClose);
    return () => removeEventListener('hashchange', onClose);
  }, [onClose]);
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        {/* Radix's own overlay adds a style element to lock scrolling, and this page never scrolls. */}
        <div className={styles.scrim} />
        <Radix.Content
          aria-describedby={undefined}
          className={classes(styles.dialog, styles[size])}
          onInteractOutside={(event) => light || event.preventDefault()}
          onOpenAutoFocus={(event) => {
            event.preventDefault();
            const dialog = event.target as HTMLElement;
            (dialog.querySelector<HTMLElement>('[data-autofocus]:enabled') ?? dialog).focus();
          }}
          onCloseAutoFocus={(event) => {
            event.preventDefault();
            returnFocus(opener);
          }}
        >
          <Radix.Title hidden>{title}</Radix.Title>
          {children}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}

interface DialogProps extends ModalProps {
  title: string;
  description?: ReactNode;
  footer?: ReactNode;
  /** Called by Enter in a field, and by a button of type `submit`. */
  onSubmit?: () => void;
}

export function Dialog({ description, footer, onSubmit, children, ...modal }: DialogProps): ReactNode {
  return (
    <Modal {...modal}>
      <form
        noValidate
        className={styles.form}
        onSubmit={(event) => {
          event.preventDefault();
          onSubmit?.();
        }}
      >
        <div className={styles.header}>
          <h2>{modal.title}</h2>
          <IconButton label="Close the dialog" icon={X} onClick={modal.onClose} />
          {description && <p>{description}</p>}
        </div>
        <div tabIndex={0} className={styles.body}>
          {children}
        </div>
        {footer && <div className={styles.footer}>{footer}</div>}
      </form>
    </Modal>
  );
}

const useDialogs = create<{ open: { key: number; node: ReactNode }[] }>(() => ({ open: [] }));
let nextKey = 0;

/** Shows a dialog from anywhere, such as a palette command. */
export function showDialog(render: (close: () => void) => ReactNode): void {
  const key = nextKey++;
  const close = (): void => useDialogs.setState(({ open }) => ({ open: open.filter((each) => each.key !== key) }));
  useDialogs.setState(({ open }) => ({ open: [...open, { key, node: render(close) }] }));
}

export function DialogHost(): ReactNode {
  return useDialogs(({ open }) => open).map(({ key, node }) => (
    <div key={key} hidden>
      {node}
    </div>
  ));
}

/** `action` is the verb on the button. */
export function confirm(question: {
  title: string;
  body: ReactNode;
  action: string;
  danger?: boolean;
}): Promise<boolean> {
  return new Promise((resolve) => {
    showDialog((close) => {
      const answer = (yes: boolean) => () => {
        close();
        resolve(yes);
      };
      const footer = (
        <>
          <Button data-autofocus onClick={answer(false)}>
            Cancel
          </Button>
          <Button type="submit" variant={question.danger ? 'danger' : 'primary'}>
            {question.action}
          </Button>
        </>
      );
      return (
        <Dialog size="small" title={question.title} footer={footer} onClose={answer(false)} onSubmit={answer(true)}>
          {question.body}
        </Dialog>
      );
    });
  });
}
