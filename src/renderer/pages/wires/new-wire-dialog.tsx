import { type ReactNode, useId, useState } from 'react';
import type { Failure } from '../../../contract/declare';
import { failureOf } from '../../state/client';
import { Button } from '../../ui/button';
import { Dialog, showDialog } from '../../ui/dialog';
import { ErrorNotice } from '../../ui/feedback';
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
  required: boolean;
  onChange: (pid: string) => void;
}

function EndField({ side, pid, first, required, onChange }: EndProps): ReactNode {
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
      error={required && !pid.trim() ? `Give the ${side}'s PID.` : undefined}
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
  const [state, setState] = useState<{ busy?: boolean; failure?: Failure }>();
  function submit(): void {
    const [producer, consumer] = [ends.producer.trim(), ends.consumer.trim()];
    if (state?.busy) return;
    setState({ busy: Boolean(producer && consumer) });
    if (producer && consumer)
      createWire(producer, consumer).then(onClose, (thrown) => setState({ failure: failureOf(thrown) }));
  }
  const footer = (
    <>
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" variant="primary" busy={state?.busy}>
        Create the wire
      </Button>
    </>
  );
  return (
    <Dialog size="small" title="New wire" footer={footer} onClose={onClose} onSubmit={submit}>
      <div className="stack">
        {(['producer', 'consumer'] as const).map((side) => (
          <EndField
            key={side}
            side={side}
            pid={ends[side]}
            first={given[side] === undefined}
            required={state !== undefined}
            onChange={(pid) => setEnds({ ...ends, [side]: pid })}
          />
        ))}
        {state?.failure && <ErrorNotice failure={state.failure} />}
      </div>
    </Dialog>
  );
}

export function openNewWire(given: Ends = {}): void {
  showDialog((close) => <NewWireDialog given={given} onClose={close} />);
}
