import { Trash2 } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { LOG_LEVELS, type LogLevel } from '../../../api/log';
import type { Input as CallInput } from '../../../contract';
import { useBundles } from '../../state/bundles';
import { client } from '../../state/client';
import { useQuery } from '../../state/use-query';
import { Button, IconButton } from '../../ui/button';
import { Dialog, showDialog } from '../../ui/dialog';
import { Loaded } from '../../ui/feedback';
import { Input, Select } from '../../ui/inputs';
import { capitalized, compareText } from '../../ui/text';
import { attempt } from '../../ui/toast';
import styles from './levels.module.css';

const LEVELS = LOG_LEVELS.map((value) => ({ value, label: capitalized(value) }));

const set = (setting: CallInput<'log.setLevel'>): void =>
  void attempt('Could not set the level', client.call('log.setLevel', setting));

function LevelsDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [version, setVersion] = useState<unknown>();
  useEffect(() => client.on('log.levelsChanged', setVersion), []);
  const settings = useQuery('log.levels', {}, version);
  const names = [...new Set(useBundles(({ rows }) => rows).map(({ label }) => label))].sort(compareText);
  const [draft, setDraft] = useState({ bundle: '', logger: '', level: 'DEBUG' as LogLevel });
  return (
    <Dialog
      light
      title="Log levels"
      description="Loggers write down to Info unless a level is set here. The most specific one holds, at once and after a restart."
      footer={<Button onClick={onClose}>Done</Button>}
      onClose={onClose}
      onSubmit={() => set({ ...draft, bundle: draft.bundle || undefined, logger: draft.logger.trim() || undefined })}
    >
      <div className={styles.levels}>
        <Select
          needs="log.setLevel"
          data-autofocus
          label="Bundle"
          value={draft.bundle}
          options={['', ...names].map((value) => ({ value, label: value || 'All bundles' }))}
          onChange={(bundle) => setDraft({ ...draft, bundle })}
        />
        <Input
          needs="log.setLevel"
          aria-label="Logger"
          placeholder="All loggers"
          maxLength={200}
          value={draft.logger}
          onChange={(event) => setDraft({ ...draft, logger: event.target.value })}
        />
        <Select
          needs="log.setLevel"
          label="Level"
          value={draft.level}
          options={LEVELS}
          onChange={(level) => setDraft({ ...draft, level })}
        />
        <Button needs="log.setLevel" type="submit" variant="primary">
          Set
        </Button>
        <Loaded query={settings}>
          {(rows) =>
            rows.map(({ level, ...scope }) => {
              const { bundle = 'All bundles', logger = 'All loggers' } = scope;
              return (
                <div key={JSON.stringify(scope)} className={styles.setting}>
                  <span className="truncate">{bundle}</span>
                  <span className="truncate">{logger}</span>
                  <Select
                    needs="log.setLevel"
                    label={`Level of ${bundle}, ${logger}`}
                    value={level}
                    options={LEVELS}
                    onChange={(next) => set({ ...scope, level: next })}
                  />
                  <IconButton
                    needs="log.setLevel"
                    label={`Remove the level of ${bundle}, ${logger}`}
                    icon={Trash2}
                    onClick={() => set(scope)}
                  />
                </div>
              );
            })
          }
        </Loaded>
      </div>
    </Dialog>
  );
}

export function openLevels(): void {
  showDialog((close) => <LevelsDialog onClose={close} />);
}
