// What the guard of exports cannot learn from a module's values alone: which of them it will write to later.
import type * as Ast from 'acorn';
import { namesIn } from './edits';

function rootOf(node: Ast.AnyNode | null | undefined): string | undefined {
  if (node?.type === 'MemberExpression') return rootOf(node.object);
  if (node?.type === 'ParenthesizedExpression') return rootOf(node.expression);
  if (node?.type === 'CallExpression') return rootOf(node.callee) === 'require' ? 'require' : undefined;
  return node?.type === 'Identifier' ? node.name : node?.type === 'ThisExpression' ? 'this' : undefined;
}

/** The object whose property the node sets or deletes. */
function writtenBy(node: Ast.AnyNode): Ast.AnyNode | undefined {
  if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression') {
    const name = `${rootOf(node.callee.object)}.${rootOf(node.callee.property)}`;
    return /^(Object|Reflect)\.(assign|set$|define|delete)/.test(name) ? node.arguments[0] : undefined;
  }
  const alters = node.type === 'UpdateExpression' || (node.type === 'UnaryExpression' && node.operator === 'delete');
  const target = node.type === 'AssignmentExpression' ? node.left : alters && node.argument;
  if (!target || target.type !== 'MemberExpression' || target.property.type === 'PrivateIdentifier') return undefined;
  return target.object;
}

export class Outline {
  /** The variables through which some function writes. */
  readonly #written = new Set<string | undefined>();
  /** The functions that get another prototype later. Old code makes its objects with such. */
  readonly #surrogates = new Set<string | undefined>();
  /** Where functions write through `this`. */
  readonly #toThis: number[] = [];
  /** The names that hold what another bundle may have made. */
  readonly #imported = new Set<string | undefined>(['require']);

  constructor(private readonly hooks: string) {}

  visit(node: Ast.AnyNode, inFunction: boolean): void {
    const root = inFunction ? rootOf(writtenBy(node)) : undefined;
    if (root === 'this') this.#toThis.push(node.start);
    else this.#written.add(root);
    const target = node.type === 'AssignmentExpression' && node.left;
    if (target && target.type === 'MemberExpression' && rootOf(target.property) === 'prototype')
      this.#surrogates.add(root);
  }

  /** The module's last statement, which reports a `Declared` for each name of the top level that needs one. */
  statement({ body }: Ast.Program, isModule: boolean): string {
    const declared = body.flatMap((statement) => this.#declaredBy(statement));
    if (!isModule && (this.#written.has('exports') || this.#written.has('module')))
      declared.push('{value:module?.exports}');
    return declared.length > 0 ? `\n;${this.hooks}.outline([${declared}])` : '';
  }

  #declaredBy(statement: Ast.AnyNode): string[] {
    const node = ('declaration' in statement && statement.declaration) || statement;
    if (node.type === 'ImportDeclaration' && !`${node.source.value}`.startsWith('.'))
      for (const { local } of node.specifiers) this.#imported.add(local.name);
    if (node.type === 'VariableDeclaration')
      return node.declarations.flatMap(({ id, init }) => namesIn(id).flatMap((name) => this.#declare(name, init)));
    // An old-style class without methods never names its prototype.
    if (node.type === 'FunctionDeclaration')
      return /^[A-Z]/.test(node.id?.name ?? '') && !this.#surrogates.has(node.id?.name)
        ? [`{value:${this.hooks}.c(${node.id?.name})}`]
        : [];
    const isDefault = statement.type === 'ExportDefaultDeclaration' && node.type !== 'ClassDeclaration';
    return isDefault ? this.#declare(`${this.hooks}default`, node) : [];
  }

  #declare(name: string, node: Ast.AnyNode | null | undefined): string[] {
    if (rootOf(node) === 'require') this.#imported.add(name);
    else if (node?.type === 'CallExpression' && this.#imported.has(rootOf(node.callee)))
      return [`{value:${name},made:true}`];
    const hasMethods = node?.type === 'ObjectExpression' || node?.type === 'NewExpression';
    const writesItself = hasMethods && this.#toThis.some((at) => at >= node.start && at < node.end);
    return writesItself || this.#written.has(name) ? [`{value:${name}}`] : [];
  }
}
