import { Plus, RotateCw, X } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import type { SettingsView } from '../../../contract/settings';
import { restartRuntime } from '../../shell/runtime-status';
import { client } from '../../state/client';
import { Button, IconButton } from '../../ui/button';
import { ErrorNotice, Notice } from '../../ui/feedback';
import { TextField } from '../../ui/form-dialog';
import { Field, FieldNote, Input, Select } from '../../ui/inputs';
import { Page } from '../../ui/page';
import { toast } from '../../ui/toast';
import { useSubmit } from '../../ui/use-submit';
import { changeOf, type Draft, memoryError, propertiesError } from './draft';
import styles from './settings.module.css';
import { WatchedFiles } from './watched-files';

interface Props {
  view: SettingsView;
  draft: Draft;
  edit: (changes: Draft) => void;
}

const NAMES = {
  javaProfile: 'the Java profile',
  memoryMb: 'the memory limit',
  properties: 'the framework properties',
  standIn: 'the system bundle',
};

function Group({ title, about, children }: { title: string; about: string; children: ReactNode }): ReactNode {
  return (
    <section aria-label={title} className={styles.group}>
      <div>
        <h2>{title}</h2>
        <p className="muted">{about}</p>
      </div>
      <div className="stack">{children}</div>
    </section>
  );
}

function Java({ view: { settings, defaults, javaProfiles, standIn }, draft, edit }: Props): ReactNode {
  const picker = useRef<HTMLInputElement>(null);
  const name = draft.standIn === undefined ? standIn?.label : draft.standIn?.name;
  const unused = draft.standIn === undefined && standIn?.describesJava;
  return (
    <Group title="Java bundles" about="What they resolve against. Mortise never runs their code.">
      <Field label="Java profile" hint={unused ? 'Not used: the manifest below describes its own Java.' : undefined}>
        {(control) => (
          <Select
            {...control}
            label="Java profile"
            value={draft.javaProfile ?? settings.javaProfile ?? defaults.javaProfile}
            options={javaProfiles.map((value) => ({ value, label: `Java ${value}` }))}
            onChange={(javaProfile) => edit({ javaProfile })}
          />
        )}
      </Field>
      <Field label="System bundle" hint="It can stand in for Equinox or Felix. Give that framework’s JAR or manifest.">
        {(control) => (
          <div className="row">
            <Input {...control} readOnly className="spacer" value={name ?? 'Mortise’s own'} />
            <Button onClick={() => picker.current?.click()}>Choose…</Button>
            {name && <IconButton label="Use Mortise’s own" icon={X} onClick={() => edit({ standIn: null })} />}
          </div>
        )}
      </Field>
      <input
        ref={picker}
        hidden
        type="file"
        accept=".jar,.mf"
        onChange={({ target }) => {
          edit({ standIn: target.files?.[0] });
          target.value = '';
        }}
      />
    </Group>
  );
}

function Properties({ view, draft, edit }: Props): ReactNode {
  const rows = draft.properties ?? Object.entries(view.settings.properties);
  const set = (at: number, row?: [string, string]): void =>
    edit({ properties: rows.flatMap((each, index) => (index !== at ? [each] : row ? [row] : [])) });
  const error = propertiesError(draft);
  return (
    <Group title="Framework properties" about="The framework and its bundles read them. They are checked when saved.">
      {rows.map(([key, value], at) => (
        <div key={at} className="row">
          <Input
            aria-label={`Key ${at + 1}`}
            placeholder="Key"
            autoFocus={key === ''}
            value={key}
            onChange={({ target }) => set(at, [target.value, value])}
          />
          <Input
            aria-label={`Value ${at + 1}`}
            placeholder="Value"
            value={value}
            onChange={({ target }) => set(at, [key, target.value])}
          />
          <IconButton label={`Remove ${key || 'the property'}`} icon={X} onClick={() => set(at)} />
        </div>
      ))}
      {error && <FieldNote id="properties-error" error={error} />}
      <div>
        <Button icon={Plus} onClick={() => edit({ properties: [...rows, ['', '']] })}>
          Add a property
        </Button>
      </div>
    </Group>
  );
}

export function SettingsForm({ view }: { view: SettingsView }): ReactNode {
  const { settings, defaults, memoryFlagMb, awaitingRestart } = view;
  const [draft, setDraft] = useState<Draft>({});
  const edit = (changes: Draft): void => setDraft({ ...draft, ...changes });
  const { submit, busy, failure } = useSubmit(async () => {
    await client.call('settings.change', await changeOf(draft));
    setDraft({});
    toast({ title: 'The settings are saved' });
  });
  const edited = Object.keys(draft).length > 0;
  const savable = edited && !memoryError(draft) && !propertiesError(draft);
  const actions = (
    <>
      {edited && <Button onClick={() => setDraft({})}>Discard</Button>}
      <Button type="submit" form="settings" variant="primary" busy={busy} disabled={!savable}>
        Save
      </Button>
    </>
  );
  const restart = (
    <Button icon={RotateCw} onClick={() => void restartRuntime()}>
      Restart…
    </Button>
  );
  const notices = (
    <>
      {edited && failure && <ErrorNotice title="Nothing was saved" failure={failure} />}
      {view.failure && <ErrorNotice title="The settings file is ignored" failure={view.failure} />}
      {awaitingRestart.length > 0 && (
        <Notice tone="warning" title="A restart is needed" action={restart}>
          It applies {new Intl.ListFormat('en').format(awaitingRestart.map((key) => NAMES[key]))}.
        </Notice>
      )}
    </>
  );
  return (
    <Page title="Settings" summary={edited && 'Not saved yet'} actions={actions} notices={notices}>
      <form
        id="settings"
        className={styles.form}
        onSubmit={(event) => {
          event.preventDefault();
          if (savable) submit();
        }}
      >
        <Group
          title="Watched folder"
          about="Its bundles, deployment packages and configuration files are installed, updated and removed as they change."
        >
          <TextField
            label="Folder"
            placeholder="None"
            hint="Its whole path on the runtime’s machine."
            value={draft.watchedFolder ?? settings.watchedFolder ?? ''}
            onChange={(watchedFolder) => edit({ watchedFolder })}
          />
          <WatchedFiles />
        </Group>
        <Group title="Memory" about="Past the limit, the runtime restarts without the bundle at fault.">
          <TextField
            label="Limit in MB"
            inputMode="numeric"
            placeholder={String(defaults.memoryMb)}
            hint={memoryFlagMb === undefined ? undefined : `The flag --memory overrides it with ${memoryFlagMb}.`}
            error={memoryError(draft)}
            value={draft.memory ?? String(settings.memoryMb ?? '')}
            onChange={(memory) => edit({ memory })}
          />
        </Group>
        <Java view={view} draft={draft} edit={edit} />
        <Properties view={view} draft={draft} edit={edit} />
      </form>
    </Page>
  );
}
