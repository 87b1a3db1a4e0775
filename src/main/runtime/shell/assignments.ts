import type { TypedProperty } from '../../../api/config/typed';
import type { ShownProperty } from '../../services/config/editing';
import { readProperty } from '../configurations/configurator';
import { misuse } from './command';

/** The elements between commas. A backslash keeps a comma. */
const listOf = (text: string): string[] =>
  text === '' ? [] : text.split(/(?<!\\),/).map((item) => item.replaceAll('\\,', ','));

/** Reads `key=value` or `key:Type=value`. Without a type, it has that of its namesake in `known`, or is a string. */
export function readAssignment(word: string, known: readonly ShownProperty[] = []): TypedProperty {
  const [, name, text = ''] = /^([^=]+)=(.*)$/s.exec(word) ?? [];
  if (!name)
    throw misuse(
      `"${word}" does not set a property.`,
      'Write it like name=pump, speed:Double=2.5 or ports:Integer[]=80,443.',
    );
  if (name.includes(':')) return readProperty(name, /(\[\]|:Collection(<\w+>)?)$/.test(name) ? listOf(text) : text);
  const before = known.find(({ key }) => key.toLowerCase() === name.toLowerCase());
  return {
    key: name,
    type: before?.type ?? 'string',
    text: before?.list || Array.isArray(before?.text) ? listOf(text) : text,
  };
}
