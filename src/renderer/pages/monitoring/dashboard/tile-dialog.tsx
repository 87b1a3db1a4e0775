import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { hasRate, MAX_SERIES, TILE_KINDS } from '../../../../contract/monitoring/terms';
import { IconButton } from '../../../ui/button';
import { FieldRow, FormDialog, numberIn, TextField, useForm } from '../../../ui/form-dialog';
import { Checkbox, FieldNote, Input, Segmented } from '../../../ui/inputs';
import { unitOf } from '../data/format';
import { variableAt } from '../data/mirrors';
import forms from '../forms.module.css';
import { type Content, KINDS, labelOf, suits, takesSeveral, titleOf } from '../tiles/kinds';
import { TileBody } from '../tiles/tile-body';
import { VariablePicker } from '../variables/variable-picker';
import styles from './dashboard.module.css';
import { seriesFor } from './edits';

type Series = Content['series'];
const PREVIEW_RANGE = { seconds: 300 };

function SeriesList(props: {
  kind: Content['kind'];
  value: Series;
  onChange: (series: Series) => void;
  error?: string | false;
}): ReactNode {
  const { kind, value, onChange } = props;
  const change = (index: number, part: Partial<Series[number]>): void =>
    onChange(value.map((series, at) => (at === index ? { ...series, ...part } : series)));
  return (
    <fieldset className={forms.list}>
      <legend>Variables</legend>
      {value.map((series, index) => (
        <div key={index} className="row">
          <code className="truncate spacer" title={series.variable}>
            {series.variable}
          </code>
          {(series.rate || hasRate(variableAt(series.variable))) && (
            <Checkbox checked={series.rate ?? false} onChange={(rate) => change(index, { rate: rate || undefined })}>
              As a rate
            </Checkbox>
          )}
          <Input
            aria-label={`Label of ${series.variable}`}
            placeholder={labelOf({ ...series, label: undefined })}
            maxLength={100}
            value={series.label ?? ''}
            onChange={({ target }) => change(index, { label: target.value || undefined })}
          />
          <IconButton
            label={`Remove ${series.variable}`}
            icon={X}
            onClick={() => onChange(value.filter((_, at) => at !== index))}
          />
        </div>
      ))}
      {value.length < (takesSeveral(kind) ? MAX_SERIES : 1) && (
        <VariablePicker
          icon={Plus}
          accepts={(variable) => suits(kind, variable)}
          onPick={(variable) => onChange([...value, seriesFor(variable, kind)])}
        >
          Add a variable
        </VariablePicker>
      )}
      <FieldNote id="series-problem" error={props.error || undefined} />
    </fieldset>
  );
}

function seriesProblem({ kind, series }: Content): string | false {
  const name = KINDS[kind].label.toLowerCase();
  const misfit = series.find(({ variable }) => !suits(kind, variableAt(variable)));
  if (misfit)
    return `A ${name} shows ${kind === 'timeline' ? 'strings and booleans' : 'numbers'}, and ${misfit.variable} is none.`;
  if (series.length > 1 && !takesSeveral(kind)) return `A ${name} shows one variable. Remove the others.`;
  return series.length === 0 && 'Add a variable.';
}

interface Props {
  /** Absent for a new tile. */
  content?: Content;
  onSave: (content: Content) => unknown;
  onClose: () => void;
}

export function TileDialog({ content, onSave, onClose }: Props): ReactNode {
  const [form, bind] = useForm({
    kind: content?.kind ?? 'line',
    series: content?.series ?? [],
    title: content?.title ?? '',
    unit: content?.unit ?? '',
    decimals: String(content?.decimals ?? ''),
    min: String(content?.min ?? ''),
    max: String(content?.max ?? ''),
  });
  const { kind, series } = form;
  const scaled = kind === 'line' || kind === 'gauge';
  const [min, max] = scaled ? [numberIn(form.min), numberIn(form.max)] : [];
  const decimals = kind === 'timeline' ? undefined : numberIn(form.decimals);
  const draft = {
    kind,
    series,
    title: form.title.trim() || undefined,
    unit: form.unit.trim() || undefined,
    decimals,
    min,
    max,
  };
  const problems = {
    series: seriesProblem(draft),
    decimals: decimals !== undefined && !/^(\d|10)$/.test(String(decimals)) && 'Give 0 to 10.',
    min: Number.isNaN(min) && 'Give a number.',
    max: Number.isNaN(max)
      ? 'Give a number.'
      : (min ?? -Infinity) >= (max ?? Infinity) && 'Give more than the minimum.',
  };
  const [first] = series;
  return (
    <FormDialog
      title={content ? 'Edit the tile' : 'Add a tile'}
      action={content ? 'Save' : 'Add'}
      problems={problems}
      onSubmit={() => onSave(draft)}
      onClose={onClose}
    >
      {(shown) => (
        <>
          <div className="row">
            <Segmented
              label="Kind"
              {...bind('kind')}
              options={TILE_KINDS.map((value) => ({ value, label: KINDS[value].label }))}
            />
          </div>
          <div className={styles.preview} inert>
            {Object.values(problems).some(Boolean) ? (
              <p className="muted">{problems.series || 'Correct the fields below for a preview.'}</p>
            ) : (
              <TileBody tile={draft} range={PREVIEW_RANGE} />
            )}
          </div>
          <TextField first label="Title" placeholder={titleOf({ kind, series })} maxLength={100} {...bind('title')} />
          <SeriesList kind={kind} {...bind('series')} error={shown.series} />
          {kind !== 'timeline' && (
            <FieldRow>
              <TextField
                label="Unit"
                placeholder={first && unitOf(variableAt(first.variable)?.unit, first.rate)}
                maxLength={16}
                {...bind('unit')}
              />
              <TextField label="Decimals" placeholder="Auto" error={shown.decimals} {...bind('decimals')} />
              {scaled && <TextField label="Minimum" placeholder="Auto" error={shown.min} {...bind('min')} />}
              {scaled && <TextField label="Maximum" placeholder="Auto" error={shown.max} {...bind('max')} />}
            </FieldRow>
          )}
        </>
      )}
    </FormDialog>
  );
}
