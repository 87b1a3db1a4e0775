import { type ReactNode, useState } from 'react';
import { durationText } from '../../../contract/monitoring/terms';
import { client } from '../../state/client';
import { showDialog } from '../../ui/dialog';
import { Notice } from '../../ui/feedback';
import { FormDialog } from '../../ui/form-dialog';
import { Field, Select } from '../../ui/inputs';
import { attempt } from '../../ui/toast';

const USUAL_HOURS = [1, 6, ...[1, 3, 7, 14, 30, 90, 365].map((days) => days * 24)];

const hoursText = (hours: number): string => durationText(hours * 3_600);

function RetentionDialog({ before, onClose }: { before: number; onClose: () => void }): ReactNode {
  const [hours, setHours] = useState(before);
  const options = [...new Set([...USUAL_HOURS, before])]
    .sort((a, b) => a - b)
    .map((each) => ({ value: String(each), label: hoursText(each) }));
  const save = (): Promise<unknown> => client.call('monitor.configure', { retentionHours: hours });
  return (
    <FormDialog title="Retention" action="Save" size="small" problems={{}} onSubmit={save} onClose={onClose}>
      {() => (
        <>
          <Field label="Keep history for" hint="Older numbers are kept coarser, with their minimum and maximum.">
            {(control) => (
              <Select
                {...control}
                data-autofocus
                label="Keep history for"
                value={String(hours)}
                options={options}
                onChange={(value) => setHours(Number(value))}
              />
            )}
          </Field>
          {hours < before && (
            <Notice tone="warning">History older than {hoursText(hours)} will be deleted for good.</Notice>
          )}
        </>
      )}
    </FormDialog>
  );
}

export async function editRetention(): Promise<void> {
  const settings = await attempt('Could not read the retention', client.call('monitor.settings', {}));
  if (settings) showDialog((close) => <RetentionDialog before={settings.retentionHours} onClose={close} />);
}
