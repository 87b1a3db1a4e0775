// SES refuses any text that looks like an HTML comment or an import expression, also inside strings and comments.
// Nothing here is trusted: SES still checks what comes out.
import type { AnyNode, TaggedTemplateExpression } from 'acorn';
import type { Edits } from './edits';

const CENSORED = /<!--|--\x3e|\bimport(?=\s*(?:\(|\/[/*]))/g;

/** Escapes the last character of each, which means the same in a string, a pattern, a name and a comment. */
export function escapeCensored(code: string): string {
  const escaped = code.replace(
    CENSORED,
    (text) => `${text.slice(0, -1)}\\u00${Buffer.from(text.slice(-1)).toString('hex')}`,
  );
  // In `<!-->` the two marks overlap.
  return escaped.search(CENSORED) < 0 ? escaped : escapeCensored(escaped);
}

/** A tag sees escapes as they are written, so the template becomes a call with its strings spelled out. */
function untag({ quasi }: TaggedTemplateExpression, edits: Edits, hooks: string): void {
  const texts = (['cooked', 'raw'] as const).map((kind) =>
    JSON.stringify(quasi.quasis.map(({ value }) => value[kind])),
  );
  quasi.quasis.forEach(({ start, end, tail }, index) => {
    const before = index === 0 ? `(${hooks}.strings(${start},${texts.join()})` : ')';
    edits.replace(start - 1, end + (tail ? 1 : 2), before + (tail ? ')' : ',('));
  });
}

/** Rewrites the places where an escape would not mean the same. */
export function evadeCensor(node: AnyNode, edits: Edits, hooks: string): void {
  if (node.type === 'ImportExpression') {
    edits.replace(node.start, node.start + 'import'.length, `${hooks}.im`);
  } else if (node.type === 'UpdateExpression' && node.operator === '--') {
    if (node.prefix && edits.source.startsWith('<!', node.start - 2)) edits.insert(node.start, ' ');
    if (!node.prefix && edits.source[node.end] === '>') edits.insert(node.end, ' ');
  } else if (node.type === 'TaggedTemplateExpression') {
    if (node.quasi.quasis.some(({ value }) => value.raw.search(CENSORED) >= 0)) untag(node, edits, hooks);
  }
}
