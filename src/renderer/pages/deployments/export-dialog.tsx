import { type ReactNode, useState } from 'react';
import { Version } from '../../../api/version';
import type { Failure } from '../../../contract/declare';
import type { PackageContents } from '../../../contract/deployments';
import { SYSTEM_BUNDLE, useBundles } from '../../state/bundles';
import { client, failureOf } from '../../state/client';
import { useQuery } from '../../state/use-query';
import { Button } from '../../ui/button';
import { List } from '../../ui/content';
import { Dialog } from '../../ui/dialog';
import { download } from '../../ui/download';
import { ErrorNotice } from '../../ui/feedback';
import { Checkbox, Field, Input, SearchInput } from '../../ui/inputs';
import { capitalized, searchFor } from '../../ui/text';
import { toast } from '../../ui/toast';
import styles from './deployments.module.css';

const KINDS = ['configurations', 'wires', 'dashboards'] as const;

interface ChoicesProps {
  title: string;
  options: readonly { key: string; label: ReactNode }[];
  chosen: readonly string[];
  onChange: (keys: readonly string[], on: boolean) => void;
}

function Choices({ title, options, chosen, onChange }: ChoicesProps): ReactNode {
  const keys = options.map(({ key }) => key);
  const on = keys.filter((key) => chosen.includes(key)).length;
  return (
    <div role="group" aria-label={title} className={styles.choices}>
      <Checkbox checked={on > 0 && (on === keys.length || 'mixed')} onChange={(all) => onChange(keys, all)}>
        <strong>{title}</strong> <span className="muted numeric">{`${on} of ${keys.length}`}</span>
      </Checkbox>
      <List items={options} variant="plain">
        {({ key, label }) => (
          <Checkbox checked={chosen.includes(key)} onChange={(one) => onChange([key], one)}>
            <span className="truncate">{label}</span>
          </Checkbox>
        )}
      </List>
    </div>
  );
}

/** What belongs to the bundles is chosen, unless the operator has said otherwise. */
function useContents(bundleIds: number[]): { contents: PackageContents; loading: boolean; lists: ReactNode } {
  const { latest, loading } = useQuery('deployments.exportable', { bundleIds });
  const [said, setSaid] = useState<ReadonlyMap<string, boolean>>(new Map());
  const chosen = (kind: keyof PackageContents): string[] =>
    latest?.all[kind].filter((key) => said.get(`${kind} ${key}`) ?? latest.related[kind].includes(key)) ?? [];
  const lists = KINDS.filter((kind) => latest?.all[kind].length).map((kind) => (
    <Choices
      key={kind}
      title={capitalized(kind)}
      options={latest?.all[kind].map((key) => ({ key, label: key })) ?? []}
      chosen={chosen(kind)}
      onChange={(keys, on) => setSaid(new Map([...said, ...keys.map((key) => [`${kind} ${key}`, on] as const)]))}
    />
  ));
  const contents = {
    configurations: chosen('configurations'),
    wires: chosen('wires'),
    dashboards: chosen('dashboards'),
  };
  return {
    contents,
    loading,
    lists: lists.length > 0 ? lists : <p className="muted">There are no configurations, wires or dashboards.</p>,
  };
}

export function ExportDialog({ onClose }: { onClose: () => void }): ReactNode {
  const bundles = useBundles(({ rows }) => rows);
  const [[name, version], setIdentity] = useState<[string, string]>(['', '1.0.0']);
  const [search, setSearch] = useState('');
  const [chosen, setChosen] = useState<readonly string[]>([]);
  const [{ tried, busy, failure }, setState] = useState<{ tried?: boolean; busy?: boolean; failure?: Failure }>({});
  const bundleIds = chosen.map(Number);
  const { contents, loading, lists } = useContents(bundleIds);
  const nameError = /^[\w-]+(\.[\w-]+)*$/.test(name.trim()) ? undefined : 'Give a name such as com.acme.site.';
  const versionError = version.trim() && Version.tryParse(version) ? undefined : 'Give a version such as 1.0.0.';
  const isEmpty = [bundleIds, ...Object.values(contents)].every(({ length }) => length === 0);
  const matches = searchFor(search);
  const options = bundles
    .filter(({ id, label }) => id !== SYSTEM_BUNDLE && matches(label))
    .map((row) => ({
      key: String(row.id),
      label: (
        <>
          {row.label} <span className="muted numeric">{row.version}</span>
        </>
      ),
    }));

  async function save(): Promise<void> {
    if (nameError || versionError || isEmpty) return setState({ tried: true });
    setState({ busy: true });
    try {
      const file = await client.call('deployments.export', { name: name.trim(), version, bundleIds, ...contents });
      download(file.fileName, new Uint8Array(file.bytes), 'application/vnd.osgi.dp');
      toast({ title: `Exported ${file.fileName}` });
      for (const title of file.warnings) toast({ title, tone: 'warning' });
      onClose();
    } catch (thrown) {
      setState({ failure: failureOf(thrown) });
    }
  }

  const footer = (
    <>
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" variant="primary" disabled={isEmpty} busy={busy || loading}>
        Export
      </Button>
    </>
  );
  return (
    <Dialog
      title="Export as a package"
      description="Choosing a bundle also chooses what belongs to it. Secrets are left out."
      size="large"
      footer={footer}
      onClose={onClose}
      onSubmit={() => void save()}
    >
      {failure && <ErrorNotice title="Could not export" failure={failure} />}
      <div className={styles.columns}>
        <Field label="Symbolic name" error={tried ? nameError : undefined}>
          {(control) => (
            <Input
              {...control}
              data-autofocus
              placeholder="com.acme.site"
              value={name}
              onChange={({ target }) => setIdentity([target.value, version])}
            />
          )}
        </Field>
        <Field label="Version" error={tried ? versionError : undefined}>
          {(control) => (
            <Input {...control} value={version} onChange={({ target }) => setIdentity([name, target.value])} />
          )}
        </Field>
      </div>
      <div className={styles.columns}>
        <div className={styles.column}>
          <SearchInput label="Search bundles" value={search} onChange={setSearch} />
          <Choices
            title="Bundles"
            options={options}
            chosen={chosen}
            onChange={(keys, on) => setChosen([...chosen.filter((key) => !keys.includes(key)), ...(on ? keys : [])])}
          />
        </div>
        <div className={styles.column}>{lists}</div>
      </div>
    </Dialog>
  );
}
