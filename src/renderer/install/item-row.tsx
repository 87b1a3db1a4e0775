import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Failure } from '../../contract/declare';
import { toId } from '../state/address';
import { useBundle } from '../state/bundles';
import { Badge } from '../ui/badge';
import { kindOf } from '../ui/bundle-kind';
import { IconButton, Spinner } from '../ui/button';
import { FailureText, ToneIcon } from '../ui/feedback';
import { Select } from '../ui/inputs';
import { BundleLink } from '../ui/links';
import { formatBytes } from '../ui/text';
import { CredentialsView, Granted } from './credentials';
import styles from './install.module.css';
import type { Outcome } from './outcome';
import { chooseTarget, type Item, removeItem } from './store';
import { SuccessionView } from './succession';

function Target({ item }: { item: Item }): ReactNode {
  const asked = useBundle(item.asked);
  const installed = item.staged?.bundle.installed ?? [];
  const options = installed.map(({ id, version }) => ({ value: String(id), label: `Update ${version}` }));
  if (asked && !installed.some(({ id }) => id === asked.id))
    options.unshift({ value: String(asked.id), label: `Replace ${asked.label}` });
  if (options.length === 0) return null;
  return (
    <span className={styles.target}>
      <Select
        label={`How to install ${item.name}`}
        value={String(item.updates ?? '')}
        options={[...options, { value: '', label: 'Install side by side' }]}
        onChange={(value) => chooseTarget(item, toId(value))}
      />
    </span>
  );
}

/** The row shows the file's name already. */
function withoutName(failure: Failure, name: string): Failure {
  const prefix = `${name}: `;
  return failure.message.startsWith(prefix) ? { ...failure, message: failure.message.slice(prefix.length) } : failure;
}

export function ItemRow({ item, outcome, editable }: { item: Item; outcome: Outcome; editable: boolean }): ReactNode {
  const bundle = item.staged?.bundle;
  return (
    <div role="group" aria-label={item.name} className={styles.item}>
      {outcome.tone ? <ToneIcon tone={outcome.tone} /> : <Spinner />}
      <div className={styles.identity}>
        <div className="row">
          {item.bundleId === undefined ? (
            <>
              <strong className="truncate" title={bundle?.label ?? item.name}>
                {bundle?.label ?? item.name}
              </strong>
              <span className={styles.version}>{bundle?.version}</span>
            </>
          ) : (
            <BundleLink id={item.bundleId} label={bundle?.label} version={bundle?.version} />
          )}
        </div>
        {bundle && (
          <div className={styles.facts} title={item.name}>
            {kindOf(bundle)} · {formatBytes(bundle.size)} · {bundle.credentials.signers.length === 0 && 'unsigned · '}
            {item.name}
          </div>
        )}
      </div>
      <div className={styles.controls}>
        {editable && <Target item={item} />}
        <Badge tone={outcome.tone}>{outcome.text}</Badge>
        {editable && <IconButton label={`Remove ${item.name}`} icon={X} onClick={() => removeItem(item)} />}
      </div>
      {outcome.why && (
        <div className={styles.why}>
          <FailureText failure={withoutName(outcome.why, item.name)} />
        </div>
      )}
      {editable && outcome.succession && <SuccessionView item={item} succession={outcome.succession} />}
      {editable && outcome.tone !== 'danger' && <CredentialsView item={item} />}
      {item.granted && <Granted report={item.granted} />}
    </div>
  );
}
