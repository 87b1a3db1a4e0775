import { EXPECTED, parseScalar, type ValueType } from '../../api/config/typed';
import type { ConfigurationProperty } from '../../contract/configurations';

/** One typed property while it is edited. */
export interface PropertyDraft {
  readonly id: string;
  readonly key: string;
  readonly type: ValueType;
  readonly list: boolean;
  /** Exactly one, unless it is a list. Nothing keeps a secret as it is stored. */
  readonly items: readonly string[] | undefined;
}

export const TYPE_LABELS: Readonly<Record<ValueType, string>> = {
  string: 'Text',
  number: 'Number',
  integer: 'Integer',
  boolean: 'Boolean',
};

export const isList = ({ list, text }: ConfigurationProperty): boolean => list ?? Array.isArray(text);

export const draftOf = (property: ConfigurationProperty = { key: '', type: 'string', text: '' }): PropertyDraft => ({
  id: String(Math.random()),
  key: property.key,
  type: property.type,
  list: isList(property),
  items: property.text === undefined ? undefined : [property.text].flat(),
});

const isBlank = ({ key, items }: PropertyDraft): boolean => key === '' && items?.join('') === '';

export const propertiesOf = (drafts: readonly PropertyDraft[]): ConfigurationProperty[] =>
  drafts
    .filter((draft) => !isBlank(draft))
    .map(({ key, type, list, items }) => ({ key, type, text: items && (list ? [...items] : items[0]) }));

/** What is wrong with each draft, under its id. `reserved` are keys in lower case. */
export function problemsOf(
  drafts: readonly PropertyDraft[],
  rules: { ignoreCase: boolean; reserved: readonly string[] },
): Map<string, string> {
  const problems = new Map<string, string>();
  const seen = new Set<string>();
  for (const { id, key, type, items } of drafts.filter((draft) => !isBlank(draft))) {
    const name = rules.ignoreCase ? key.toLowerCase() : key;
    if (key.trim() === '') problems.set(id, 'Give it a key.');
    else if (seen.has(name))
      problems.set(id, `Another property has this key${rules.ignoreCase ? ', whatever its case' : ''}.`);
    else if (rules.reserved.includes(name)) problems.set(id, 'The runtime sets this key itself.');
    else if (items?.some((item) => parseScalar(type, item) === undefined)) problems.set(id, `Enter ${EXPECTED[type]}.`);
    seen.add(name);
  }
  return problems;
}
