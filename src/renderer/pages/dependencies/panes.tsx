import { Crosshair, Package, Route } from 'lucide-react';
import type { ReactNode } from 'react';
import { Namespace } from '../../../api/namespaces';
import type { Dependency } from '../../../contract/diagnosis';
import { href } from '../../state/address';
import { labelOf, useBundle } from '../../state/bundles';
import { setParams, showItem } from '../../state/route';
import { Badge } from '../../ui/badge';
import { Button, LinkButton } from '../../ui/button';
import { Disclosure, KeyValues, List, Section } from '../../ui/content';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { Notice } from '../../ui/feedback';
import { BundleLink, BundleState, ObjectLink } from '../../ui/links';
import { count } from '../../ui/text';
import { wireName } from '../../ui/wiring-text';
import { type DependencyIndex, edgeId, farEnd, type Side } from './model';

const PANE = { label: 'Dependency', defaultShare: 28 };

function Via({ via }: Pick<Dependency, 'via'>): ReactNode {
  return (
    <List items={via} limit={20} variant="plain">
      {(wire) => <code className="wrap">{wireName(wire)}</code>}
    </List>
  );
}

function Neighbour({ edge, side }: { edge: Dependency; side: Side }): ReactNode {
  const id = farEnd(edge, side);
  const stuck = useBundle(edge.to)?.state === 'INSTALLED';
  return (
    <>
      <div className="row">
        <ObjectLink to={href('dependencies', id)}>{labelOf(id)}</ObjectLink>
        {edge.blocked && <Badge tone={stuck ? 'danger' : 'neutral'}>{stuck ? 'blocked' : 'not wired'}</Badge>}
      </div>
      <Disclosure summary={count(edge.via.length, 'wire')}>
        <Via via={edge.via} />
      </Disclosure>
    </>
  );
}

export function BundleSides({
  id,
  centre,
  index,
  onClose,
}: {
  id: number;
  centre: number;
  index: DependencyIndex;
  onClose: () => void;
}): ReactNode {
  const bundle = useBundle(id);
  const actions = (
    <>
      {id !== centre && (
        <Button icon={Crosshair} onClick={() => showItem(id)}>
          Centre
        </Button>
      )}
      {id !== centre && (
        <Button icon={Route} onClick={() => setParams({ to: id }, 'push')}>
          Path
        </Button>
      )}
      <LinkButton icon={Package} href={href('bundles', id)}>
        Open
      </LinkButton>
    </>
  );
  return (
    <DetailPane
      {...PANE}
      title={labelOf(id)}
      subtitle={
        bundle && (
          <>
            <BundleState state={bundle.state} />
            <span className="truncate">{bundle.version}</span>
          </>
        )
      }
      actions={actions}
      onClose={onClose}
    >
      <PaneBody key={id}>
        {(['providers', 'users'] as const).map((side) => {
          const edges = index.edgesOf(id, side);
          return (
            <Section key={side} title={side === 'users' ? 'Used by' : 'Depends on'} count={edges.length}>
              {edges.length === 0 && <p className="muted">None.</p>}
              <List items={edges} limit={12}>
                {(edge) => <Neighbour key={edgeId(edge)} edge={edge} side={side} />}
              </List>
            </Section>
          );
        })}
      </PaneBody>
    </DetailPane>
  );
}

export function EdgePane({
  edge: { from, to, blocked, via },
  onClose,
}: {
  edge: Dependency;
  onClose: () => void;
}): ReactNode {
  return (
    <DetailPane {...PANE} title={blocked ? 'Blocked dependency' : 'Dependency'} onClose={onClose}>
      <PaneBody>
        {blocked && (
          <Notice tone="warning">
            <p>
              The user does not resolve, so these wires do not exist. <a href={href('bundles', from)}>See why</a>
            </p>
          </Notice>
        )}
        <KeyValues
          stacked
          items={[
            ['User', <BundleLink key="from" id={from} version />],
            ['Provider', <BundleLink key="to" id={to} version />],
          ]}
        />
        <Section title="Carries" count={via.length}>
          <Via via={via} />
        </Section>
      </PaneBody>
    </DetailPane>
  );
}

function Step({ edge: { from, to, via, blocked } }: { edge: Dependency }): ReactNode {
  const [user, provider] = [<BundleLink key="user" id={from} />, <BundleLink key="provider" id={to} />];
  const [first, ...others] = via;
  if (via.some(({ namespace }) => namespace === Namespace.HOST))
    return (
      <>
        {user} is a fragment of {provider}
      </>
    );
  if (!first || via.some(({ namespace }) => namespace === Namespace.BUNDLE))
    return (
      <>
        {user} requires {provider}
      </>
    );
  return (
    <>
      {user} {blocked ? 'would get' : 'gets'} <code>{wireName(first)}</code>
      {others.length > 0 && ` and ${others.length} more`} from {provider}
    </>
  );
}

/** The path in words, above its drawing. */
export function PathSummary({
  centre,
  to,
  path,
}: {
  centre: number;
  to: number;
  path?: readonly Dependency[];
}): ReactNode {
  const [first, last] = [path?.[0], path?.at(-1)];
  if (!path || !first || !last)
    return (
      <Notice>
        Neither of {labelOf(centre)} and {labelOf(to)} depends on the other, directly or through others.
      </Notice>
    );
  return (
    <Notice
      tone="accent"
      icon={Route}
      title={`${labelOf(first.from)} depends on ${labelOf(last.to)} in ${count(path.length, 'step')}`}
    >
      <ol aria-label="Path">
        {path.map((edge) => (
          <li key={edge.from}>
            <Step edge={edge} />
          </li>
        ))}
      </ol>
    </Notice>
  );
}
