import { IllegalArgumentException } from '../errors';

const MAX_TOPIC_LENGTH = 1_024;
const TOPIC = /^[\w-]+(\/[\w-]+)*$/;

export const isTopic = (text: unknown): text is string =>
  typeof text === 'string' && text.length <= MAX_TOPIC_LENGTH && TOPIC.test(text);

/** A topic, `*`, or a topic followed by `/*`. */
export const isTopicPattern = (text: unknown): text is string =>
  typeof text === 'string' && (text === '*' || isTopic(text.endsWith('/*') ? text.slice(0, -2) : text));

/** `a/*` covers `a/b` and `a/b/c`, but not `a`. */
export const coversTopic = (pattern: string, topic: string): boolean =>
  pattern.endsWith('*') ? topic.startsWith(pattern.slice(0, -1)) : pattern === topic;

function refuse(text: unknown, remedy: string): never {
  const shown = typeof text === 'string' ? `"${text.slice(0, 100)}"` : `A value of type ${typeof text}`;
  throw new IllegalArgumentException(`${shown} is not a topic.`, { remedy });
}

export function checkTopic(text: unknown): string {
  if (isTopic(text)) return text;
  return refuse(
    text,
    `Write it like com/acme/tank/FULL: letters, digits, _ and - between slashes, in at most ${MAX_TOPIC_LENGTH} characters.`,
  );
}

export function checkTopicPattern(text: unknown): string {
  return isTopicPattern(text) ? text : refuse(text, 'Write it like com/acme/tank/FULL, com/acme/* or *.');
}
