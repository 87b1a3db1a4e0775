import type { DragEvent } from 'react';
import { create } from 'zustand';
import type { VariableRow } from '../../../../contract/monitoring/variables';

/** The variable that is being dragged. A drop target cannot read a drag's data before the drop. */
export const useDragged = create<VariableRow | undefined>(() => undefined);

export const endDrag = (): void => useDragged.setState(undefined, true);

export function startDrag({ dataTransfer }: DragEvent, variable: VariableRow): void {
  dataTransfer.setData('application/x-mortise-variable', variable.path);
  dataTransfer.effectAllowed = 'copy';
  useDragged.setState(variable, true);
}
