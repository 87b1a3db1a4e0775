import { ChevronDown, type LucideIcon } from 'lucide-react';
import { Popover } from 'radix-ui';
import { type ReactNode, useState } from 'react';
import type { VariableRow } from '../../../../contract/monitoring/variables';
import { Button } from '../../../ui/button';
import { Chooser } from '../../../ui/chooser';
import popup from '../../../ui/popup.module.css';
import { compareText } from '../../../ui/text';
import { variables } from '../data/mirrors';
import styles from '../forms.module.css';

interface Props {
  id?: string;
  icon?: LucideIcon;
  /** Which are offered. By default, all. */
  accepts?: (variable: VariableRow) => boolean;
  onPick: (variable: VariableRow) => void;
  children: string;
}

function Choices({ accepts = () => true, onPick, onChosen }: Props & { onChosen: () => void }): ReactNode {
  const choices = variables
    .use(({ rows }) => rows)
    .filter(accepts)
    .sort((a, b) => compareText(a.path, b.path))
    .map((variable) => ({ label: variable.path, hint: variable.unit, run: () => onPick(variable) }));
  return <Chooser label="Find a variable" groups={[{ choices }]} onChosen={onChosen} />;
}

export function VariablePicker(props: Props): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <Popover.Root open={open} onOpenChange={setOpen}>
      <Popover.Trigger asChild>
        <Button id={props.id} icon={props.icon} className={styles.picker}>
          <span className="truncate">{props.children}</span>
          {!props.icon && <ChevronDown aria-hidden />}
        </Button>
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content
          aria-label="Variables"
          align="start"
          sideOffset={4}
          collisionPadding={8}
          className={popup.popover}
        >
          <Choices {...props} onChosen={() => setOpen(false)} />
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
