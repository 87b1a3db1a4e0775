import { LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { type Need, useRefusal } from '../state/roles';
import styles from './button.module.css';
import { classes } from './text';

interface Look {
  variant?: 'default' | 'primary' | 'danger' | 'ghost';
  icon?: LucideIcon;
}

export interface ButtonProps extends Look, ComponentProps<'button'> {
  /** Shows a spinner and ignores presses, but keeps the focus. */
  busy?: boolean;
  /** If the operator's role forbids this, the button ignores presses and its tooltip says why. */
  needs?: Need;
}

export function Button({
  variant = 'default',
  icon: Icon,
  busy,
  needs,
  title,
  className,
  children,
  onClick,
  ...rest
}: ButtonProps): ReactNode {
  const refusal = useRefusal(needs);
  const inert = busy || refusal !== undefined;
  return (
    <button
      type="button"
      className={classes(styles.button, styles[variant], refusal && styles.refused, className)}
      title={refusal ?? title}
      aria-disabled={inert || undefined}
      onClick={inert ? (event) => event.preventDefault() : onClick}
      {...rest}
    >
      {busy ? <Spinner /> : Icon && <Icon aria-hidden />}
      {children}
    </button>
  );
}

export function IconButton({ label, ...rest }: ButtonProps & { label: string; icon: LucideIcon }): ReactNode {
  return <Button variant="ghost" aria-label={label} title={label} className={styles.square} {...rest} />;
}

export function LinkButton({
  variant = 'default',
  icon: Icon,
  children,
  ...rest
}: Look & ComponentProps<'a'>): ReactNode {
  return (
    <a className={classes(styles.button, styles[variant])} {...rest}>
      {Icon && <Icon aria-hidden />}
      {children}
    </a>
  );
}

export function Spinner(): ReactNode {
  return <LoaderCircle aria-hidden className={styles.spinner} />;
}
