import { type ReactNode, useId, useState } from 'react';
import { showDialog } from '../../ui/dialog';
import { FormDialog } from '../../ui/form-dialog';
import { Field, Input } from '../../ui/inputs';
import { capitalized } from '../../ui/text';
import { createWire } from './actions';
import { useBoard } from './store';

type Side = 'producer' | 'consumer';
type Ends = Partial<Record<Side, string>>;

interface EndProps {
  side: Side;
  pid: string;
  first: boolean;
  error?: string;
  onChange: (pid: string) => void;
}

function EndField({ side, pid, first, error, onChange }: EndProps): ReactNode {
  const list = useId();
  const nodes = useBoard((board) => board.nodes);
  const party = nodes.get(pid.trim())?.[side];
  const unknown = pid.trim()
    ? 'Not registered now. The wire will wait for it.'
    : 'Choose a PID, or type one that is yet to come.';
  return (
    <Field
      label={capitalized(side)}
      hint={
        party
          ? `${side === 'producer' ? 'Offers' : 'Takes'} ${party.flavors.join(', ').replace('*', 'anything')}.`
          : unknown
      }
      error={error}
    >
      {(control) => (
        <>
          <Input
            {...control}
            list={list}
            maxLength={256}
            data-autofocus={first || undefined}
            value={pid}
            onChange={(event) => onChange(event.target.value)}
          />
          <datalist id={list}>
            {[...nodes.values()].map(
              (node) => node[side] && <option key={node.pid} value={node.pid} label={node[side].description} />,
            )}
          </datalist>
        </>
      )}
    </Field>
  );
}

function NewWireDialog({ given, onClose }: { given: Ends; onClose: () => void }): ReactNode {
  const [ends, setEnds] = useState({ producer: '', consumer: '', ...given });
  const problems = {
    producer: !ends.producer.trim() && 'Give the producer’s PID.',
    consumer: !ends.consumer.trim() && 'Give the consumer’s PID.',
  };
  return (
    <FormDialog
      size="small"
      title="New wire"
      action="Create the wire"
      problems={problems}
      onSubmit={() => createWire(ends.producer.trim(), ends.consumer.trim())}
      onClose={onClose}
    >
      {(shown) =>
        (['producer', 'consumer'] as const).map((side) => (
          <EndField
            key={side}
            side={side}
            pid={ends[side]}
            first={given[side] === undefined}
            error={shown[side] || undefined}
            onChange={(pid) => setEnds({ ...ends, [side]: pid })}
          />
        ))
      }
    </FormDialog>
  );
}

export function openNewWire(given: Ends = {}): void {
  showDialog((close) => <NewWireDialog given={given} onClose={close} />);
}
