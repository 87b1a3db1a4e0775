import { Plus, RefreshCw, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { formatRate } from '../../../contract/wire-text';
import type { WireParty, WireRow } from '../../../contract/wires';
import { href } from '../../state/address';
import { client } from '../../state/client';
import { Button } from '../../ui/button';
import { KeyValues, List, Section } from '../../ui/content';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { Notice } from '../../ui/feedback';
import { BundleLink, ObjectLink, ServiceLink } from '../../ui/links';
import { capitalized, formatDateTime, formatNumber } from '../../ui/text';
import { attempt, toast } from '../../ui/toast';
import { deleteWire, open } from './actions';
import { FilterEditor } from './filter-editor';
import { openNewWire } from './new-wire-dialog';
import { PropertyEditor } from './property-editor';
import { roleOf } from './service-node';
import { useBoard } from './store';
import { STATES, WireState } from './wire-state';

const SHARE = 36;
const SIDES = ['producer', 'consumer'] as const;
const COUNTS: Record<keyof WireRow['counts'], string> = {
  delivered: 'Delivered',
  polled: 'Polled',
  filtered: 'Filtered out',
  dropped: 'Dropped',
  looped: 'Came round a cycle',
  errors: 'Errors',
};

const listed = (names?: readonly string[]): string | undefined => names && (names.join(', ') || 'None');

function PollButton({ wire }: { wire: WireRow }): ReactNode {
  const [busy, setBusy] = useState(false);
  async function poll(): Promise<void> {
    setBusy(true);
    const value = await attempt(`${wire.pid} gave no value`, client.call('wires.poll', { pid: wire.pid }));
    if (value) toast({ title: `${wire.producer} answered ${value.text}` });
    setBusy(false);
  }
  return (
    <Button
      needs="wires.poll"
      icon={RefreshCw}
      busy={busy}
      disabled={wire.state === 'waiting'}
      onClick={() => void poll()}
    >
      Poll now
    </Button>
  );
}

function WireFacts({ wire }: { wire: WireRow }): ReactNode {
  const { state, reason, last, lastError, counts } = wire;
  const counted = (Object.keys(COUNTS) as (keyof typeof COUNTS)[]).filter(
    (name) => counts[name] > 0 || name === 'delivered',
  );
  return (
    <>
      {reason && <Notice tone={STATES[state].tone}>{reason}</Notice>}
      <KeyValues
        items={[
          ...SIDES.map(
            (side) =>
              [
                capitalized(side),
                <ObjectLink key={side} to={href('wires', undefined, { node: wire[side] })}>
                  {wire[side]}
                </ObjectLink>,
              ] as const,
          ),
          ['Scope', listed(wire.scope)],
          [
            'Last value',
            last ? (
              <code key="value" className="wrap" title={last.flavor}>
                {last.text}
              </code>
            ) : (
              'None yet'
            ),
          ],
          ['Seen at', last && formatDateTime(last.time)],
          ['Rate', formatRate(wire.rate)],
        ]}
      />
      <Section title="Filter">
        <FilterEditor wire={wire} />
      </Section>
      <Section title="Properties">
        <PropertyEditor wire={wire} />
      </Section>
      <Section title="Since the runtime started">
        <KeyValues
          items={[
            ...counted.map((name) => [COUNTS[name], formatNumber(counts[name])] as const),
            ['Last error', lastError && `${formatDateTime(lastError.time)}, ${lastError.side}: ${lastError.message}`],
          ]}
        />
      </Section>
    </>
  );
}

export function WirePane({ pid }: { pid: string }): ReactNode {
  const wire = useBoard(({ wires }) => wires.get(pid));
  const actions = wire && (
    <>
      <PollButton wire={wire} />
      <Button needs="wires.delete" icon={Trash2} onClick={() => void deleteWire(pid)}>
        Delete
      </Button>
    </>
  );
  return (
    <DetailPane
      label="Wire"
      title={pid}
      subtitle={wire && <WireState wire={wire} />}
      actions={actions}
      defaultShare={SHARE}
      onClose={() => open()}
    >
      <PaneBody>{wire ? <WireFacts wire={wire} /> : <p className="muted">There is no wire with this PID.</p>}</PaneBody>
    </DetailPane>
  );
}

function PartyFacts({ side, party }: { side: string; party: WireParty }): ReactNode {
  return (
    <Section title={`As a ${side}`}>
      {party.error && (
        <Notice tone="danger" title="It failed to take its list of wires">
          {party.error.message}
        </Notice>
      )}
      <KeyValues
        items={[
          ['Description', party.description],
          ['Bundle', <BundleLink key="bundle" id={party.bundleId} />],
          ['Service', <ServiceLink key="service" id={party.serviceId} />],
          ['Flavors', party.flavors.includes('*') ? 'Any' : listed(party.flavors)],
          ['Scope', listed(party.scope)],
          ['Composite', listed(party.composite)],
        ]}
      />
    </Section>
  );
}

export function NodePane({ pid }: { pid: string }): ReactNode {
  const node = useBoard(({ nodes }) => nodes.get(pid)) ?? { pid };
  const own = [...useBoard(({ wires }) => wires).values()].filter((wire) => SIDES.some((side) => wire[side] === pid));
  const actions = SIDES.filter((side) => node[side]).map((side) => (
    <Button needs="wires.create" key={side} icon={Plus} onClick={() => openNewWire({ [side]: pid })}>
      {side === 'producer' ? 'Wire to a consumer…' : 'Wire from a producer…'}
    </Button>
  ));
  return (
    <DetailPane
      label="Producer or consumer"
      title={pid}
      subtitle={roleOf(node).word}
      actions={actions.length > 0 && actions}
      defaultShare={SHARE}
      onClose={() => open()}
    >
      <PaneBody>
        {actions.length === 0 && <Notice>Start the bundle that registers this PID, and its wires connect.</Notice>}
        {SIDES.map((side) => node[side] && <PartyFacts key={side} side={side} party={node[side]} />)}
        <Section title="Wires" count={own.length}>
          <List items={own}>
            {(wire) => (
              <span className="row">
                <ObjectLink to={href('wires', wire.pid)}>
                  {wire.producer === pid ? `To ${wire.consumer}` : `From ${wire.producer}`}
                </ObjectLink>
                <span className="spacer" />
                <WireState wire={wire} />
              </span>
            )}
          </List>
        </Section>
      </PaneBody>
    </DetailPane>
  );
}
