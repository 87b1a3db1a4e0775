import { type AttributeScalar, type AttributeValue, IllegalArgumentException, Version } from '../../../api';
import { type Clause, emptyRecord } from './clauses';

function scalar(type: string, text: string): AttributeScalar {
  const trimmed = text.trim();
  switch (type.toLowerCase()) {
    case 'string':
      return text;
    case 'version':
      return Version.parse(trimmed);
    case 'long':
      if (/^[+-]?\d+$/.test(trimmed) && BigInt.asIntN(64, BigInt(trimmed)) === BigInt(trimmed)) return BigInt(trimmed);
      break;
    case 'double':
      if (/^[+-]?((\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?|Infinity|NaN)$/.test(trimmed)) return Number(trimmed);
      break;
    default:
      throw new IllegalArgumentException(`${type} is not an attribute type.`, {
        remedy: 'Use String, Version, Long, Double, or List<…> of one of them.',
      });
  }
  throw new IllegalArgumentException(`"${text}" is not a ${type}.`, { remedy: 'Correct the value or its type.' });
}

function convert(type: string, text: string): AttributeValue {
  const list = /^list\s*(?:<\s*(\w+)\s*>)?$/i.exec(type);
  if (!list) return scalar(type, text);
  const items = text.match(/(?:\\.|[^,\\])+/gs) ?? [];
  return Object.freeze(items.map((item) => scalar(list[1] ?? 'String', item.trim().replace(/\\(.)/gs, '$1'))));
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
