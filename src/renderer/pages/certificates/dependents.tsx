import { type ReactNode, useEffect, useState } from 'react';
import type { Credentials } from '../../../contract/policy';
import { SYSTEM_BUNDLE, useBundles } from '../../state/bundles';
import { client, failureOf } from '../../state/client';
import type { Query } from '../../state/use-query';
import { Badge } from '../../ui/badge';
import { List, Section } from '../../ui/content';
import { BundleLink } from '../../ui/links';
import { usePolicy } from '../policy/store';

export interface Signed extends Pick<Credentials, 'signers'> {
  id: number;
}

const AT_ONCE = 32;

export async function findSigned(): Promise<Signed[]> {
  const ids = useBundles.getState().rows.flatMap(({ id }) => (id === SYSTEM_BUNDLE ? [] : id));
  const all: Signed[] = [];
  const ask = async (id: number): Promise<Signed> => ({
    id,
    signers: (await client.call('policy.credentials', { bundleId: id })).signers,
  });
  for (let at = 0; at < ids.length; at += AT_ONCE)
    all.push(...(await Promise.all(ids.slice(at, at + AT_ONCE).map(ask))));
  return all.filter(({ signers }) => signers.length > 0);
}

export function useSigned(): Query<Signed[]> {
  const policy = usePolicy((state) => state.policy);
  const contents = useBundles(({ rows }) => rows.map(({ id, lastModified }) => `${id} ${lastModified}`).join());
  const [query, setQuery] = useState<Query<Signed[]>>({ loading: true });
  useEffect(() => {
    let wanted = true;
    findSigned().then(
      (data) => wanted && setQuery({ data, loading: false }),
      (thrown) => wanted && setQuery({ failure: failureOf(thrown), loading: false }),
    );
    return () => void (wanted = false);
  }, [policy, contents]);
  return query;
}

interface Props {
  sha256: string;
  signed: readonly Signed[];
  /** The fingerprints of all trusted certificates. */
  anchors: readonly string[];
}

/** The bundles that a certificate vouches for. */
export function Dependents({ sha256, signed, anchors }: Props): ReactNode {
  const dependents = signed.flatMap(({ id, signers }) => {
    const chains = signers
      .map(({ trusted, chain }) => (trusted ? chain.map((certificate) => certificate.sha256) : []))
      .filter((chain) => chain.includes(sha256));
    const alone = chains.some((chain) => chain.every((other) => other === sha256 || !anchors.includes(other)));
    return chains.length > 0 ? { id, alone } : [];
  });
  return (
    <Section title="Vouches for" count={dependents.length}>
      {dependents.length === 0 && <p className="muted">No installed bundle.</p>}
      <List items={dependents} limit={6}>
        {({ id, alone }) => (
          <div className="row">
            <BundleLink id={id} version />
            <span className="spacer" />
            <Badge tone={alone ? 'warning' : 'neutral'}>{alone ? 'Relies on this one' : 'Another vouches too'}</Badge>
          </div>
        )}
      </List>
    </Section>
  );
}
