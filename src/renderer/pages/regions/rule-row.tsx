import { X } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import { Namespace } from '../../../api/namespaces';
import { RegionFilter } from '../../../api/regions/filter';
import { filterOf, nameProblem, type Rule } from '../../../contract/region-rules';
import { IconButton } from '../../ui/button';
import { checkFilter } from '../../ui/check-filter';
import { FieldNote, Input, type Option, Select } from '../../ui/inputs';
import styles from './regions.module.css';

const KINDS: readonly Option<Rule['kind']>[] = [
  { value: 'package', label: 'Packages' },
  { value: 'service', label: 'Services' },
  { value: 'bundle', label: 'Bundles' },
  { value: 'system', label: 'System bundle' },
  { value: 'everything', label: 'Everything' },
  { value: 'raw', label: 'Raw filter' },
];

const HINTS: Record<Rule['kind'], string> = {
  package: 'A package’s name, in which * stands for anything.',
  service: 'A service’s name, in which * stands for anything.',
  bundle: 'A symbolic name. The bundle comes with all its packages and services.',
  system: 'Its packages, execution environments and built-in services.',
  everything: 'All that the other region holds or sees.',
  raw: 'A namespace, and a filter on the attributes or properties in it.',
};

const NAMESPACES = [
  ...Object.values(Namespace),
  RegionFilter.VISIBLE_BUNDLE_NAMESPACE,
  RegionFilter.VISIBLE_BUNDLE_LIFECYCLE_NAMESPACE,
  RegionFilter.VISIBLE_ALL_NAMESPACE,
];

const hasText = ({ kind }: Rule): boolean => kind !== 'system' && kind !== 'everything';

export function problemOf(rule: Rule): string | undefined {
  if (rule.kind !== 'raw') return hasText(rule) ? nameProblem(rule.text.trim()) : undefined;
  return rule.namespace?.trim() ? checkFilter(rule.text) : 'Give a namespace, such as osgi.wiring.package.';
}

/** A rule that turns raw shows the filter that it stood for. */
function asKind(rule: Rule, kind: Rule['kind']): Rule {
  if (kind !== 'raw') return { kind, text: rule.kind === 'raw' ? '' : rule.text };
  const { namespace, filter } = filterOf(rule);
  return { kind, namespace, text: problemOf(rule) ? '' : filter };
}

function Suggestions({ id, names }: { id: string; names: readonly string[] }): ReactNode {
  return (
    <datalist id={id}>
      {[...new Set(names)].map((name) => (
        <option key={name} value={name} />
      ))}
    </datalist>
  );
}

interface Props {
  number: number;
  rule: Rule;
  suggestions: readonly string[];
  /** Whether an empty field is a fault yet. */
  strict: boolean;
  focused: boolean;
  onChange: (rule: Rule) => void;
  onRemove: () => void;
}

export function RuleRow({ number, rule, suggestions, strict, focused, onChange, onRemove }: Props): ReactNode {
  const id = useId();
  const raw = rule.kind === 'raw';
  const error = strict || rule.text !== '' ? problemOf(rule) : undefined;
  return (
    <div role="group" aria-label={`Rule ${number}`} className={styles.rule}>
      <Select label="Kind" value={rule.kind} options={KINDS} onChange={(kind) => onChange(asKind(rule, kind))} />
      <div className={styles.ruleFields} data-plain={hasText(rule) ? undefined : ''}>
        {raw && (
          <>
            <Input
              aria-label="Namespace"
              placeholder="Namespace"
              className="mono"
              list={`${id}-namespaces`}
              value={rule.namespace}
              onChange={({ target }) => onChange({ ...rule, namespace: target.value })}
            />
            <Suggestions id={`${id}-namespaces`} names={NAMESPACES} />
          </>
        )}
        {hasText(rule) && (
          <Input
            aria-label={raw ? 'Filter' : 'Name'}
            aria-invalid={Boolean(error)}
            aria-describedby={id}
            placeholder={raw ? '(name=value)' : 'com.acme.*'}
            className="mono"
            list={`${id}-names`}
            autoFocus={focused}
            value={rule.text}
            onChange={({ target }) => onChange({ ...rule, text: target.value })}
          />
        )}
        <Suggestions id={`${id}-names`} names={suggestions} />
        <FieldNote id={id} error={error} hint={rule.text === '' || !hasText(rule) ? HINTS[rule.kind] : undefined} />
      </div>
      <IconButton label={`Remove rule ${number}`} icon={X} onClick={onRemove} />
    </div>
  );
}
