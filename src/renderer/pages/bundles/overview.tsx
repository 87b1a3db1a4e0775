import type { ReactNode } from 'react';
import type { BundleDetail, BundleRow } from '../../../contract/bundles';
import { href } from '../../state/address';
import { useDiagnosis } from '../../state/diagnosis';
import { kindOf } from '../../ui/bundle-kind';
import { Button } from '../../ui/button';
import { KeyValues, List, Section } from '../../ui/content';
import { ErrorNotice, Notice } from '../../ui/feedback';
import { InlineInput } from '../../ui/inputs';
import { formatDateTime } from '../../ui/text';
import { Warnings } from '../../ui/warnings';
import { useRegionLink } from '../regions/region-of';
import { refreshBundles, resolveBundles, setStartLevel } from './actions';
import styles from './bundles.module.css';
import { checkLevel, useFrameworkLevels } from './start-levels';

function WhyUnresolved({ id }: { id: number }): ReactNode {
  const { diagnosis, loading, failure } = useDiagnosis();
  const entry = diagnosis?.unresolved.find(({ bundleId }) => bundleId === id);
  if (failure) return <ErrorNotice title="Could not find out why it does not resolve" failure={failure} />;
  if (!entry) {
    const resolve = (
      <Button needs="bundles.resolve" onClick={() => void resolveBundles([id])}>
        Resolve
      </Button>
    );
    return (
      <Notice action={!loading && resolve}>
        {loading ? 'Finding out why it is not resolved…' : 'It is not resolved yet.'}
      </Notice>
    );
  }
  const causes = diagnosis?.rootCauses.filter((cause) => entry.causes.some((each) => each.id === cause.id)) ?? [];
  return (
    <>
      <Notice tone="warning" title="It does not resolve">
        <p>{entry.reason}</p>
      </Notice>
      <Section title="Root causes" count={causes.length}>
        <List items={causes} limit={3}>
          {(cause) => (
            <div className="wrap">
              <a href={href('problems', cause.id)}>{cause.summary}</a>
              <p className="muted">{cause.remedy}</p>
            </div>
          )}
        </List>
      </Section>
    </>
  );
}

export function Overview({ bundle, detail }: { bundle: BundleRow; detail?: BundleDetail }): ReactNode {
  const { headers = [], warnings = [] } = detail ?? {};
  const { id, state, failure, startLevel, autostart } = bundle;
  const active = useFrameworkLevels().data?.active ?? Infinity;
  const header = (wanted: string): string | undefined =>
    headers.find(({ name }) => name.toLowerCase() === wanted)?.value;
  const region = useRegionLink(id);
  const system = bundle.kind === 'system';
  const level = (
    <InlineInput
      needs="bundles.setStartLevel"
      label="Start level"
      inputMode="numeric"
      className={styles.level}
      value={String(startLevel)}
      validate={checkLevel}
      onChange={(text) => void setStartLevel([id], Number(text))}
    />
  );
  // The diagnosis tells a failure to resolve better.
  const showFailure = failure && !(state === 'INSTALLED' && failure.code === 'RESOLVE_ERROR');
  return (
    <>
      {showFailure && (
        <ErrorNotice title={failure.code === 'QUARANTINED' ? 'It is quarantined' : 'It failed'} failure={failure} />
      )}
      {state === 'INSTALLED' && <WhyUnresolved id={id} />}
      {autostart && startLevel > active && (
        <Notice>
          It waits for start level {startLevel}. The framework is at {active}.
        </Notice>
      )}
      {bundle.refreshPending && (
        <Notice
          tone="warning"
          action={
            <Button needs="bundles.refresh" onClick={() => refreshBundles([id])}>
              Refresh…
            </Button>
          }
        >
          Others still use an older revision.
        </Notice>
      )}
      <Warnings within="the manifest" warnings={warnings} />
      <KeyValues
        items={[
          ['Name', bundle.name],
          ['Description', header('bundle-description')],
          ['Vendor', header('bundle-vendor')],
          ['ID', id],
          ['Kind', kindOf(bundle)],
          ['Region', region],
          ['Location', bundle.location],
          ['Changed', bundle.lastModified > 0 ? formatDateTime(bundle.lastModified) : undefined],
          ['At boot', system || bundle.fragment ? undefined : autostart ? 'Starts with the runtime' : 'Stays stopped'],
          ['Start level', system ? undefined : level],
        ]}
      />
    </>
  );
}
