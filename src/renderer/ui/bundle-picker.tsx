import { ChevronDown, type LucideIcon, X } from 'lucide-react';
import { Popover } from 'radix-ui';
import { type ReactNode, useState } from 'react';
import { bundleHint, useTwinRegion } from '../pages/regions/membership';
import { useBundle, useBundles } from '../state/bundles';
import { Button } from './button';
import { type Choice, Chooser } from './chooser';
import styles from './popup.module.css';

interface Props {
  label: string;
  icon?: LucideIcon;
  value: number | undefined;
  onChange: (id: number | undefined) => void;
  /** What the button says with no bundle chosen. */
  placeholder?: string;
  /** The choice that clears it. Without this, a bundle is required. */
  none?: string;
  /** Takes the focus when its dialog opens. */
  first?: boolean;
}

function BundleChooser({ value, onChange, none, onChosen }: Props & { onChosen: () => void }): ReactNode {
  const rows = useBundles((state) => state.rows);
  const choices: Choice[] = rows.map((row) => ({
    label: row.label,
    hint: bundleHint(row),
    run: () => onChange(row.id),
  }));
  if (none && value !== undefined) choices.unshift({ label: none, icon: X, run: () => onChange(undefined) });
  return <Chooser label="Find a bundle" groups={[{ choices }]} onChosen={onChosen} />;
}

export function BundlePicker(props: Props): ReactNode {
  const { label, icon, value, first, none, placeholder = none ?? 'Choose a bundle' } = props;
  const [open, setOpen] = useState(false);
  const bundle = useBundle(value);
  const region = useTwinRegion(value);
  const name = value === undefined ? placeholder : (bundle?.label ?? `Bundle ${value}`);
  const text = region ? `${name} in ${region}` : name;
  return (
    <Popover.Root open={open} onOpenChange={setOpen}>
      <Popover.Trigger asChild>
        <Button data-autofocus={first} icon={icon} aria-label={`${label}: ${text}`} className={styles.trigger}>
          <span className="truncate">{text}</span>
          <ChevronDown aria-hidden />
        </Button>
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content
          aria-label={label}
          align="start"
          sideOffset={4}
          collisionPadding={8}
          className={styles.popover}
        >
          <BundleChooser {...props} onChosen={() => setOpen(false)} />
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
