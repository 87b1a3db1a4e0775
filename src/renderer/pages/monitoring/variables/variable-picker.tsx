import { ChevronDown, type LucideIcon } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { VariableRow } from '../../../../contract/monitoring/variables';
import { Button } from '../../../ui/button';
import { Chooser } from '../../../ui/chooser';
import { Modal } from '../../../ui/dialog';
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
    .sort((a, b) => Number(a.bundleId === 0) - Number(b.bundleId === 0) || compareText(a.path, b.path))
    .map((variable) => ({ label: variable.path, hint: variable.unit, run: () => onPick(variable) }));
  return <Chooser label="Find a variable" groups={[{ choices }]} onChosen={onChosen} />;
}

export function VariablePicker(props: Props): ReactNode {
  const [open, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  return (
    <>
      <Button
        id={props.id}
        icon={props.icon}
        aria-haspopup="dialog"
        className={styles.picker}
        onClick={() => setOpen(true)}
      >
        <span className="truncate">{props.children}</span>
        {!props.icon && <ChevronDown aria-hidden />}
      </Button>
      {open && (
        <Modal title="Variables" size="small" light onClose={close}>
          <Choices {...props} onChosen={close} />
        </Modal>
      )}
    </>
  );
}
