// The Endpoint Description Extender Format (Compendium 122.8).
import { parseXml, XmlElement } from '@rgrove/parse-xml';
import { EndpointDescription, IllegalArgumentException } from '../../../api';
import { messageOf } from '../../../api/errors';

const NAMESPACE = /^http:\/\/www\.osgi\.org\/xmlns\/rsa\/v1\.\d+\.\d+$/;
const MAX_LENGTH = 2 ** 20;
const MAX_DEPTH = 64;
const TOO_DEEP = `Its elements are nested more than ${MAX_DEPTH} deep.`;
const MAX_ATTRIBUTES = 64;
/** Each embedded value repeats the namespaces that are in force. */
const MAX_NAMESPACE_TEXT = 2_048;
const INTEGER_BITS: Readonly<Record<string, number>> = { long: 64, integer: 32, int: 32, short: 16, byte: 8 };
const DECIMAL = /^[+-]?(NaN|Infinity|(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?[fFdD]?)$/;

function refuse(problem: string): never {
  throw new IllegalArgumentException(problem, { remedy: 'Correct the file of endpoint descriptions.' });
}

const localName = ({ name }: XmlElement): string => name.slice(name.indexOf(':') + 1);
const elementsOf = ({ children }: XmlElement): XmlElement[] => children.filter((child) => child instanceof XmlElement);

const declaredBy = ({ attributes }: XmlElement): [string, string][] =>
  Object.entries(attributes).filter(([name]) => /^xmlns(:|$)/.test(name));

/** The namespaces that are in force at an element, as their attributes. */
function declarationsAt(element: XmlElement): Record<string, string> {
  const inherited = element.parent instanceof XmlElement ? declarationsAt(element.parent) : {};
  return { ...inherited, ...Object.fromEntries(declaredBy(element)) };
}

function namespaceAt(element: XmlElement, declaration: string): string | undefined {
  const { attributes, parent } = element;
  return attributes[declaration] ?? (parent instanceof XmlElement ? namespaceAt(parent, declaration) : undefined);
}

/** A file without any namespace is taken as meant. */
function isOurs(element: XmlElement): boolean {
  const colon = element.name.indexOf(':');
  const namespace = namespaceAt(element, colon < 0 ? 'xmlns' : `xmlns:${element.name.slice(0, colon)}`);
  return !namespace || NAMESPACE.test(namespace);
}

const childrenOf = (parent: XmlElement, ...names: string[]): XmlElement[] =>
  elementsOf(parent).filter((child) => names.includes(localName(child)) && isOurs(child));

const escape = (text: string): string => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function print(element: XmlElement, attributes = element.attributes): string {
  const written = Object.entries(attributes).map(([name, value]) => ` ${name}="${escape(value)}"`);
  const inner = element.children.map((child) =>
    child instanceof XmlElement ? print(child) : 'text' in child ? escape(child.text) : '',
  );
  return `<${element.name}${written.join('')}>${inner.join('')}</${element.name}>`;
}

function integerOf(text: string, bits: number): number | bigint | undefined {
  if (!/^[+-]?\d{1,30}$/.test(text) || BigInt.asIntN(bits, BigInt(text)) !== BigInt(text)) return undefined;
  return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
}

function scalarOf(written: string, type: string): unknown {
  const [kind, text] = [type.toLowerCase(), written.trim()];
  if (kind === 'string') return written;
  if (kind === 'boolean') return text.toLowerCase() === 'true';
  let value: unknown;
  if (Object.hasOwn(INTEGER_BITS, kind)) value = integerOf(text, INTEGER_BITS[kind] ?? 0);
  else if (kind === 'double' || kind === 'float') value = DECIMAL.test(text) ? Number.parseFloat(text) : undefined;
  else if (kind === 'char' || kind === 'character') value = text.length === 1 ? text : undefined;
  else refuse(`The value-type ${type} is unknown.`);
  return value ?? refuse(`"${text.slice(0, 100)}" is no ${type}.`);
}

function embeddedIn(holder: XmlElement, type: string): string {
  const [root, ...more] = elementsOf(holder);
  if (!root || more.length > 0 || type !== 'String') refuse('An xml value is a String with one root element.');
  return print(root, { ...declarationsAt(root), ...root.attributes });
}

function valueOf(property: XmlElement): unknown {
  const { value, 'value-type': type = 'String' } = property.attributes;
  const [child, ...more] = childrenOf(property, 'array', 'list', 'set', 'xml');
  if (more.length > 0 || (value === undefined) === (child === undefined))
    refuse('It takes either a value attribute, or one array, list, set or xml element.');
  if (!child) return scalarOf(value ?? '', type);
  if (localName(child) === 'xml') return embeddedIn(child, type);
  const items = childrenOf(child, 'value').map((item) => {
    const [xml] = childrenOf(item, 'xml');
    return xml ? embeddedIn(xml, type) : scalarOf(item.text, type);
  });
  return localName(child) === 'set' ? [...new Set(items)] : items;
}

function descriptionOf(element: XmlElement): EndpointDescription {
  const properties = new Map<string, unknown>();
  for (const property of childrenOf(element, 'property')) {
    const name = property.attributes.name ?? refuse('A property has no name.');
    try {
      if (properties.has(name)) refuse('It is given twice.');
      const value = valueOf(property);
      // Files in the field often give a single interface as an attribute.
      properties.set(name, name.toLowerCase() === 'objectclass' ? [value].flat() : value);
    } catch (error) {
      refuse(`The property ${name} is wrong. ${messageOf(error)}`);
    }
  }
  try {
    return new EndpointDescription(Object.fromEntries(properties));
  } catch (error) {
    return refuse(messageOf(error));
  }
}

function checkShape(element: XmlElement, depth: number, inherited: number): void {
  const declared = inherited + declaredBy(element).flat().join('').length;
  if (depth > MAX_DEPTH) refuse(TOO_DEEP);
  if (Object.keys(element.attributes).length > MAX_ATTRIBUTES)
    refuse(`An element has more than ${MAX_ATTRIBUTES} attributes.`);
  if (declared > MAX_NAMESPACE_TEXT) refuse(`Its namespaces take more than ${MAX_NAMESPACE_TEXT} characters.`);
  for (const child of elementsOf(element)) checkShape(child, depth + 1, declared);
}

function rootOf(text: string): XmlElement | null {
  try {
    return parseXml(text.trimStart()).root;
  } catch (error) {
    // The parser recurses, and has no limit of its own.
    return refuse(error instanceof RangeError ? TOO_DEEP : messageOf(error));
  }
}

/** Throws for any fault. The parser reads no DTD, so an entity that one defines is a fault too. */
export function readDescriptions(text: string): EndpointDescription[] {
  if (text.length > MAX_LENGTH) refuse(`It is longer than ${MAX_LENGTH} characters.`);
  const root = rootOf(text);
  if (!root || localName(root) !== 'endpoint-descriptions' || !isOurs(root))
    refuse('Its root is not endpoint-descriptions, in the namespace http://www.osgi.org/xmlns/rsa/v1.0.0.');
  checkShape(root, 1, 0);
  return childrenOf(root, 'endpoint-description').map(descriptionOf);
}
