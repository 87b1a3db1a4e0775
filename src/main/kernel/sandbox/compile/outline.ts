// What the guard of exports cannot learn from a module's values alone.
import type * as Ast from 'acorn';
import { namesIn } from './edits';

function rootOf(node: Ast.AnyNode | undefined): string | undefined {
  if (node?.type === 'MemberExpression') return rootOf(node.object);
  if (node?.type === 'ParenthesizedExpression') return rootOf(node.expression);
  return node?.type === 'Identifier' ? node.name : undefined;
}

/** The expression for the object that a node writes to. */
function writtenBy(node: Ast.AnyNode): Ast.AnyNode | undefined {
  if (node.type === 'CallExpression') {
    const { callee } = node;
    const name = callee.type === 'MemberExpression' ? `${rootOf(callee.object)}.${rootOf(callee.property)}` : '';
    return /^(Object|Reflect)\.(assign|set$|define|delete)/.test(name) ? node.arguments[0] : undefined;
  }
  const deletes = node.type === 'UnaryExpression' && node.operator === 'delete';
  const target =
    node.type === 'AssignmentExpression' ? node.left : (deletes || node.type === 'UpdateExpression') && node.argument;
  return target && target.type === 'MemberExpression' ? target : undefined;
}

export class Outline {
  readonly #written = new Set<string | undefined>();

  visit(node: Ast.AnyNode, inFunction: boolean): void {
    if (inFunction) this.#written.add(rootOf(writtenBy(node)));
  }

  /** The module's last statement. It reports the top level's classes, and its variables that functions write into. */
  statement({ body }: Ast.Program, hooks: string): string {
    const classes: string[] = [];
    const states: string[] = [];
    for (const statement of body) {
      const node = ('declaration' in statement && statement.declaration) || statement;
      if (node.type === 'ClassDeclaration' && node.id) classes.push(node.id.name);
      if (node.type === 'FunctionDeclaration' && node.id && /^[A-Z]/.test(node.id.name)) classes.push(node.id.name);
      for (const { id, init } of node.type === 'VariableDeclaration' ? node.declarations : []) {
        if (init?.type === 'ClassExpression') classes.push(...namesIn(id));
        else states.push(...namesIn(id).filter((name) => this.#written.has(name)));
      }
    }
    return classes.length + states.length > 0 ? `\n;${hooks}.outline([${classes}],[${states}])` : '';
  }
}
