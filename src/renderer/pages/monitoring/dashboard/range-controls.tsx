import { ChevronLeft, ChevronRight, Pause, Play, ZoomOut } from 'lucide-react';
import type { ReactNode } from 'react';
import { durationText } from '../../../../contract/monitoring/terms';
import { Button, IconButton } from '../../../ui/button';
import { showDialog } from '../../../ui/dialog';
import { FormDialog, TextField, useForm } from '../../../ui/form-dialog';
import { Select } from '../../../ui/inputs';
import { formatDateTime } from '../../../ui/text';
import { runtimeNow } from '../data/feed';
import { formatMoment } from '../data/format';
import { type Interval, intervalOf, isLiveRange, type TimeRange } from '../data/series';
import { showInterval, showLive, zoom } from '../data/time-range';

const PRESETS = [60, 300, 900, 3_600, 21_600, 86_400, 604_800, 2_592_000];

function IntervalDialog({ initial, onClose }: { initial: Interval; onClose: () => void }): ReactNode {
  const local = (time: number): string => formatDateTime(time).replace(' ', 'T');
  const [form, bind] = useForm({ from: local(initial.from), to: local(initial.to) });
  const [from, to] = [Date.parse(form.from), Date.parse(form.to)];
  const problems = { from: !(from >= 0) && 'Give a date and a time.', to: !(to > from) && 'Give a later time.' };
  return (
    <FormDialog
      title="Choose a time range"
      action="Show"
      size="small"
      problems={problems}
      onSubmit={() => showInterval({ from, to })}
      onClose={onClose}
    >
      {(shown) => (
        <>
          <TextField first label="From" type="datetime-local" step={1} error={shown.from} {...bind('from')} />
          <TextField label="To" type="datetime-local" step={1} error={shown.to} {...bind('to')} />
        </>
      )}
    </FormDialog>
  );
}

export function RangeControls({ range }: { range: TimeRange }): ReactNode {
  const live = isLiveRange(range);
  const shown = (): Interval => intervalOf(range, runtimeNow());
  function shift(halves: number): void {
    const { from, to } = shown();
    const by = (halves * (to - from)) / 2;
    showInterval({ from: from + by, to: to + by });
  }
  function choose(value: string): void {
    if (value === 'other') showDialog((close) => <IntervalDialog initial={shown()} onClose={close} />);
    else showLive(Number(value));
  }
  const presets = [...new Set([...PRESETS, ...(live ? [range.seconds] : [])])].sort((a, b) => a - b);
  const options = [
    ...(live ? [] : [{ value: 'paused', label: `${formatMoment(range.from)} – ${formatMoment(range.to)}` }]),
    ...presets.map((seconds) => ({ value: String(seconds), label: `Last ${durationText(seconds)}` })),
    { value: 'other', label: 'From and to…' },
  ];
  return (
    <div role="group" aria-label="Time" className="row" style={{ gap: 2 }}>
      <IconButton label="Earlier" icon={ChevronLeft} onClick={() => shift(-1)} />
      <Select label="Time range" value={live ? String(range.seconds) : 'paused'} options={options} onChange={choose} />
      <IconButton label="Later" icon={ChevronRight} disabled={live} onClick={() => shift(1)} />
      <IconButton
        label="Zoom out"
        icon={ZoomOut}
        onClick={() => (live ? showLive(range.seconds * 2) : zoom(range, 2))}
      />
      <Button
        variant={live ? 'default' : 'primary'}
        icon={live ? Pause : Play}
        onClick={() => (live ? showInterval(shown()) : showLive())}
      >
        {live ? 'Pause' : 'Go live'}
      </Button>
    </div>
  );
}
