import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import type { Failure } from '../../contract/declare';
import { failureOf } from '../state/client';
import type { Tone } from './badge';
import { IconButton } from './button';
import { FailureText, ToneIcon } from './feedback';
import styles from './toast.module.css';

interface Toast {
  title: string;
  tone?: Tone;
  /** A toast with a failure stays until it is dismissed. */
  failure?: Failure;
  link?: { label: string; href: string };
}

const useToasts = create<{ toasts: (Toast & { key: number })[] }>(() => ({ toasts: [] }));
let nextKey = 0;

const dismiss = (key: number): void =>
  useToasts.setState(({ toasts }) => ({ toasts: toasts.filter((each) => each.key !== key) }));

export function toast(content: Toast): void {
  const key = nextKey++;
  useToasts.setState(({ toasts }) => ({
    toasts: [...toasts.filter(({ title }) => title !== content.title).slice(-2), { ...content, key }],
  }));
  if (!content.failure) setTimeout(() => dismiss(key), content.link ? 8000 : 4000);
}

/** Awaits the work. If it fails, a toast gives the cause under `title`, and the result is undefined. */
export async function attempt<T>(title: string, work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (thrown) {
    toast({ title, failure: failureOf(thrown) });
    return undefined;
  }
}

export async function copyText(text: string, what: string): Promise<void> {
  const copy = async (): Promise<void> => {
    await navigator.clipboard.writeText(text);
    toast({ title: `Copied ${what}` });
  };
  await attempt('Could not copy', copy());
}

export function Toaster(): ReactNode {
  const toasts = useToasts((state) => state.toasts);
  return (
    <section aria-label="Notifications" aria-live="polite" className={styles.toasts}>
      {toasts.map(({ key, title, failure, link, tone = failure ? 'danger' : 'success' }) => (
        <div key={key} className={styles.toast}>
          <ToneIcon tone={tone} />
          <div className={styles.text}>
            <strong>{title}</strong>
            {failure && <FailureText failure={failure} />}
            {link && (
              <a href={link.href} onClick={() => dismiss(key)}>
                {link.label}
              </a>
            )}
          </div>
          <IconButton label="Dismiss" icon={X} onClick={() => dismiss(key)} />
        </div>
      ))}
    </section>
  );
}
