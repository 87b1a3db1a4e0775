// What the guard of exports cannot learn from a module's values alone: its classes, and what it will write to later.
import type * as Ast from 'acorn';
import { namesIn } from './edits';

/** A write inside a function. */
interface Write {
  readonly at: number;
  /** The variable, or `this`, that the written member hangs on. */
  readonly root: string;
  /** The root's own property that is set: null if that is computed, and none if the write goes deeper. */
  readonly key: string | null | undefined;
}

function rootOf(node: Ast.AnyNode | null | undefined): string | undefined {
  if (node?.type === 'MemberExpression') return rootOf(node.object);
  if (node?.type === 'ParenthesizedExpression') return rootOf(node.expression);
  if (node?.type === 'CallExpression') return rootOf(node.callee) === 'require' ? 'require' : undefined;
  return node?.type === 'Identifier' ? node.name : node?.type === 'ThisExpression' ? 'this' : undefined;
}

function writeTo(object: Ast.AnyNode | undefined, key: string | null): Write | undefined {
  const root = rootOf(object);
  return object && root
    ? { at: object.start, root, key: object.type === 'MemberExpression' ? undefined : key }
    : undefined;
}

function writeOf(node: Ast.AnyNode): Write | undefined {
  if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression') {
    const name = `${rootOf(node.callee.object)}.${rootOf(node.callee.property)}`;
    return /^(Object|Reflect)\.(assign|set$|define|delete)/.test(name) ? writeTo(node.arguments[0], null) : undefined;
  }
  const alters = node.type === 'UpdateExpression' || (node.type === 'UnaryExpression' && node.operator === 'delete');
  const target = node.type === 'AssignmentExpression' ? node.left : alters && node.argument;
  if (!target || target.type !== 'MemberExpression' || target.property.type === 'PrivateIdentifier') return undefined;
  return writeTo(target.object, target.computed ? null : (rootOf(target.property) ?? null));
}

const inside = ({ start, end }: Ast.AnyNode, writes: readonly Write[]): Write[] =>
  writes.filter(({ at }) => at >= start && at < end);

const keysOf = (writes: readonly Write[]): string =>
  JSON.stringify([...new Set(writes.map(({ key }) => key))].filter((key) => key !== undefined));

export class Outline {
  readonly #writes = new Map<string, Write[]>();
  /** The names that hold what another bundle may have made. */
  readonly #imported = new Set<string | undefined>(['require']);

  constructor(private readonly hooks: string) {}

  visit(node: Ast.AnyNode, inFunction: boolean): void {
    const write = inFunction && writeOf(node);
    if (!write) return;
    if (!this.#writes.get(write.root)?.push(write)) this.#writes.set(write.root, [write]);
  }

  /** The module's last statement, which reports a `Declared` for each name of the top level that needs one. */
  statement({ body }: Ast.Program, isModule: boolean): string {
    const declared = body.flatMap((statement) => this.#declaredBy(statement));
    if (!isModule && (this.#writes.has('exports') || this.#writes.has('module')))
      declared.push('{value:module.exports,keys:[null]}');
    return declared.length > 0 ? `\n;${this.hooks}.outline([${declared}])` : '';
  }

  #declaredBy(statement: Ast.AnyNode): string[] {
    const node = ('declaration' in statement && statement.declaration) || statement;
    if (node.type === 'ImportDeclaration' && !`${node.source.value}`.startsWith('.'))
      for (const { local } of node.specifiers) this.#imported.add(local.name);
    if (node.type === 'VariableDeclaration')
      return node.declarations.flatMap(({ id, init }) => namesIn(id).flatMap((name) => this.#declare(name, init)));
    if ((node.type === 'ClassDeclaration' || node.type === 'FunctionDeclaration') && node.id)
      return this.#declare(node.id.name, node);
    return statement.type === 'ExportDefaultDeclaration' ? this.#declare(`${this.hooks}default`, node) : [];
  }

  #declare(name: string, node: Ast.AnyNode | null | undefined): string[] {
    const writes = this.#writes.get(name) ?? [];
    if (node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression') {
      const inClass = this.#toThisIn(node);
      const within = (isStatic: boolean): Write[] =>
        node.body.body.flatMap((member) =>
          member.type !== 'StaticBlock' &&
          member.static === isStatic &&
          !('kind' in member && member.kind === 'constructor')
            ? inside(member, inClass)
            : [],
        );
      return [`{value:${name},keys:${keysOf([...writes, ...within(true)])},fields:${keysOf(within(false))}}`];
    }
    // The methods of an old-style class are assigned elsewhere.
    if (node?.type === 'FunctionDeclaration' && /^[A-Z]/.test(name))
      return [`{value:${name},keys:${keysOf(writes)},fields:[null]}`];
    if (rootOf(node) === 'require') this.#imported.add(name);
    else if (node?.type === 'CallExpression' && this.#imported.has(rootOf(node.callee)))
      return [`{value:${name},made:true}`];
    const hasMethods = node?.type === 'ObjectExpression' || node?.type === 'NewExpression';
    return writes.length > 0 || (hasMethods && this.#toThisIn(node).length > 0)
      ? [`{value:${name},keys:${keysOf(writes)}}`]
      : [];
  }

  #toThisIn(node: Ast.AnyNode): Write[] {
    return inside(node, this.#writes.get('this') ?? []);
  }
}
