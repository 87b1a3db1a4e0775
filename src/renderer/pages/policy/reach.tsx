import { type ReactNode, useMemo } from 'react';
import type { RowFields } from '../../../contract/policy';
import { useBundles } from '../../state/bundles';
import { useQuery } from '../../state/use-query';
import { List } from '../../ui/content';
import { BundleLink } from '../../ui/links';
import { count } from '../../ui/text';
import { usePolicy } from './store';

const SHOWN = 8;

/** Which of the installed bundles meet the conditions, so that a mistyped pattern shows. */
export function Reach({ conditions, listed }: Pick<RowFields, 'conditions'> & { listed?: boolean }): ReactNode {
  const policy = usePolicy((state) => state.policy);
  const installed = useBundles(({ byId }) => byId.size);
  const version = useMemo(() => [policy, installed], [policy, installed]);
  const { latest } = useQuery('policy.reach', conditions.length > 0 ? { conditions } : undefined, version);
  if (!latest || conditions.length === 0) return null;
  const { bundles, depends } = latest;
  const found = `${depends ? 'At most ' : ''}${count(bundles.length, 'installed bundle')}`;
  return (
    <>
      <p className="muted" role="status">
        {bundles.length > 0 ? found : 'No installed bundle'} {bundles.length > 1 ? 'match' : 'matches'}
        {listed && bundles.length > 0 ? ':' : '.'}
      </p>
      {listed && (
        <List items={bundles} limit={SHOWN} variant="plain">
          {(bundle) => <BundleLink {...bundle} version />}
        </List>
      )}
    </>
  );
}
