import { Wrench } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ChainStep, Diagnosis, RootCause } from '../../../contract/diagnosis';
import { labelOf } from '../../state/bundles';
import { Badge } from '../../ui/badge';
import { Disclosure, List, Section } from '../../ui/content';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { Notice } from '../../ui/feedback';
import { BundleLink } from '../../ui/links';
import { count } from '../../ui/text';
import { Conflict, Steps } from './conflict';
import { KIND_LABELS } from './kinds';

function Blocked({ id, path, otherCauses }: { id: number; path: ChainStep[]; otherCauses: number }): ReactNode {
  const [first] = path;
  const more = path.length > 1 ? ` and ${path.length - 1} more` : '';
  return (
    <>
      <div className="row">
        <BundleLink id={id} version />
        <span className="spacer" />
        {otherCauses > 0 && (
          <Badge title="It stays unresolved until those are mended too.">+{count(otherCauses, 'cause')}</Badge>
        )}
      </div>
      {first && (
        <Disclosure
          summary={
            <span className="truncate">
              through {labelOf(first.to)}
              {more}
            </span>
          }
        >
          <Steps steps={path} />
        </Disclosure>
      )}
    </>
  );
}

function BlockedLists({ cause, diagnosis }: { cause: RootCause; diagnosis: Diagnosis }): ReactNode {
  const causesOf = new Map(diagnosis.unresolved.map(({ bundleId, causes }) => [bundleId, causes]));
  const direct = new Set(cause.direct);
  const blocked = cause.blocks
    .map((id) => {
      const causes = causesOf.get(id) ?? [];
      return { id, path: causes.find((each) => each.id === cause.id)?.path ?? [], otherCauses: causes.length - 1 };
    })
    .sort((a, b) => a.path.length - b.path.length || a.otherCauses - b.otherCauses);
  const groups = [
    ['Blocked directly', blocked.filter(({ id }) => direct.has(id))],
    ['Blocked through others', blocked.filter(({ id }) => !direct.has(id))],
  ] as const;
  return groups.map(
    ([title, bundles]) =>
      bundles.length > 0 && (
        <Section key={title} title={title} count={bundles.length}>
          <List items={bundles} limit={12}>
            {(bundle) => <Blocked key={bundle.id} {...bundle} />}
          </List>
        </Section>
      ),
  );
}

function NearMisses({ nearMisses }: Pick<RootCause, 'nearMisses'>): ReactNode {
  const ids = [...new Set(nearMisses.map(({ bundleId }) => bundleId))];
  return (
    <Section title="Near misses" count={ids.length}>
      <List items={ids} limit={5}>
        {(id) => (
          <>
            <BundleLink id={id} version />
            {nearMisses
              .filter(({ bundleId }) => bundleId === id)
              .map(({ text }, index) => (
                <p key={index} className="muted wrap">
                  {text}
                </p>
              ))}
          </>
        )}
      </List>
    </Section>
  );
}

export function CausePane({ cause, diagnosis }: { cause: RootCause; diagnosis: Diagnosis }): ReactNode {
  const { conflict, nearMisses, remedy } = cause;
  const subtitle = (
    <>
      <Badge tone="warning">{KIND_LABELS[cause.kind]}</Badge> Blocks {count(cause.blocks.length, 'bundle')}
    </>
  );
  return (
    <DetailPane label="Root cause" title={cause.summary} subtitle={subtitle} defaultShare={54}>
      <PaneBody key={cause.id}>
        {conflict?.fix ? (
          <Notice tone="success" icon={Wrench} title="Fix, verified by resolving again">
            <p>{conflict.fix}</p>
          </Notice>
        ) : (
          <Notice tone="accent" icon={Wrench} title="Remedy">
            <p>{remedy}</p>
          </Notice>
        )}
        {conflict && <Conflict conflict={conflict} />}
        {nearMisses.length > 0 && <NearMisses nearMisses={nearMisses} />}
        <BlockedLists cause={cause} diagnosis={diagnosis} />
      </PaneBody>
    </DetailPane>
  );
}
