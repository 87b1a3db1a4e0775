import { Namespace } from '../../api/namespaces';

const WORDS = new Map<string, string>([
  [Namespace.PACKAGE, 'package'],
  [Namespace.BUNDLE, 'bundle'],
  [Namespace.HOST, 'host'],
]);

/** A namespace as an operator would say it. */
export const namespaceWord = (namespace: string): string => WORDS.get(namespace) ?? namespace;

/** A package is its name alone; anything else follows its namespace. */
export const wireName = ({ namespace, name }: { namespace: string; name: string }): string =>
  namespace === Namespace.PACKAGE ? name : `${namespaceWord(namespace)} ${name}`;
