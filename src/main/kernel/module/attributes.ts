import { type AttributeScalar, type AttributeValue, IllegalArgumentException, Version } from '../../../api';
import { checkListLength, type Clause, emptyRecord, splitList } from './clauses';

function scalar(type: string, text: string): AttributeScalar {
  const trimmed = text.trim();
  switch (type.toLowerCase()) {
    case 'string':
    case 'uri':
      return text;
    case 'version':
      if (trimmed !== '') return Version.parse(trimmed);
      break;
    case 'long':
      if (/^[+-]?\d{1,64}$/.test(trimmed) && BigInt.asIntN(64, BigInt(trimmed)) === BigInt(trimmed))
        return BigInt(trimmed);
      break;
    case 'double':
      if (/^[+-]?((\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?[dDfF]?|Infinity|NaN)$/.test(trimmed)) return parseFloat(trimmed);
      break;
    default:
      throw new IllegalArgumentException(`${type} is not an attribute type.`, {
        remedy: 'Use String, Version, Long, Double, or List<…> of one of them.',
      });
  }
  throw new IllegalArgumentException(`"${text}" is not a ${type}.`, { remedy: 'Correct the value or its type.' });
}

/** Splits at the commas that are not escaped. Strings keep the spaces around them, as in Equinox. */
function listItems(text: string): string[] {
  const items = [''];
  for (const [piece] of text.matchAll(/\\.?|,|[^,\\]+/gs)) {
    if (piece === ',') checkListLength(items.push(''));
    else items[items.length - 1] += piece.startsWith('\\') ? piece.slice(1) : piece;
  }
  if (items.at(-1) === '') items.pop();
  return items;
}

function convert(type: string, text: string): AttributeValue {
  if (type.toLowerCase() === 'set') return Object.freeze(splitList(text));
  const list = /^list\s*(?:<\s*(\w+)\s*>)?$/i.exec(type);
  return list ? Object.freeze(listItems(text).map((item) => scalar(list[1] ?? 'String', item))) : scalar(type, text);
}

/** A clause's attributes in their declared types (Core 3.3.4). */
export function typedAttributes(clause: Clause): Record<string, AttributeValue> {
  const typed = emptyRecord<AttributeValue>();
  for (const name in clause.attributes) {
    const text = clause.attributes[name] ?? '';
    const type = clause.types[name];
    typed[name] = type === undefined ? text : convert(type, text);
  }
  return typed;
}
