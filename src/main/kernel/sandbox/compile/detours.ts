// An exporter may go on changing what it has exported, though that takes no new properties. The guard hears of most
// such writes by itself. These detours bring it the others, and spare the plain assignments of hot code. Nothing here
// is trusted: without a detour, a write fails.
import type * as Ast from 'acorn';
import type { Edits } from './edits';

const BUILT_IN = /^(Object|Array|String|Function|Number|Boolean|Date|RegExp|Error|Symbol|Promise|Map|Set)$/;
const REFLECTIVE = /^(assign|values|entries|[gs]et|(define|delete)Propert(y|ies)|getOwnPropertyDescriptors?)$/;
const PROTOTYPE = /proto|^fn$/i;

const nameOf = (node: Ast.AnyNode): string =>
  node.type === 'Identifier'
    ? node.name
    : node.type === 'MemberExpression' && !node.computed
      ? nameOf(node.property)
      : '';

/** `a.b.c`, which means the same inside a call's brackets. */
const isPath = (node: Ast.AnyNode): boolean =>
  node.type === 'Identifier' || (node.type === 'MemberExpression' && !node.optional && isPath(node.object));

const isReflection = (node: Ast.AnyNode): boolean => node.type === 'Identifier' && /^(Object|Reflect)$/.test(node.name);

const hasRest = (node: Ast.AnyNode): boolean =>
  node.type === 'ObjectPattern' && node.properties.at(-1)?.type === 'RestElement';

function isIndex(key: Ast.AnyNode): boolean {
  if (key.type === 'BinaryExpression') return key.operator !== '+' || isIndex(key.left) || isIndex(key.right);
  return key.type === 'UpdateExpression' || (key.type === 'Literal' && typeof key.value === 'number');
}

/** A function's text may be evaluated again, where there are no hooks. */
export const withoutDetours = (text: string): string =>
  text.replace(/static\{\$m\$+\.c\(this\)\}|\$m\$+\.[wkorc](?=\()/g, '');

export class Detours {
  /** The variables that hold a prototype, each with the functions in which it does. */
  readonly #aliases = new Map<string, (Ast.AnyNode | undefined)[]>();

  constructor(
    private readonly edits: Edits,
    private readonly hooks: string,
  ) {}

  visit(node: Ast.AnyNode, scope: Ast.AnyNode | undefined): void {
    if (node.type === 'AssignmentExpression' && ['=', '??=', '||='].includes(node.operator)) {
      this.#noteAlias(node.left, node.right, scope);
      this.#write(node.left, node.right);
    } else if (node.type === 'UnaryExpression' && node.operator === 'delete') {
      const { argument } = node;
      const member = argument.type === 'ChainExpression' ? argument.expression : argument;
      if (member === argument || (member.type === 'MemberExpression' && isPath(member.object))) this.#write(member);
    } else if (node.type === 'VariableDeclarator' && node.init) {
      this.#noteAlias(node.id, node.init, scope);
      if (hasRest(node.id)) this.#via('r', node.init);
      else if (node.id.type === 'ObjectPattern' && isReflection(node.init)) this.#via('o', node.init);
    } else if (node.type === 'ObjectExpression') {
      for (const property of node.properties) if (property.type === 'SpreadElement') this.#via('r', property.argument);
    } else if (node.type === 'ClassBody') {
      this.edits.insert(node.start + 1, `static{${this.hooks}.c(this)}`);
    } else if (node.type === 'MemberExpression' && isReflection(node.object) && REFLECTIVE.test(nameOf(node))) {
      this.#via('o', node.object);
    } else if (node.type === 'MemberExpression' && nameOf(node) === 'prototype') {
      // The brackets keep a `new` in front from taking the hook for its class.
      if (isPath(node) && !BUILT_IN.test(nameOf(node.object))) this.edits.wrap(node.object, `(${this.hooks}.c(`, '))');
    }
  }

  /** Without a value, it is a `delete`. */
  #write(target: Ast.AnyNode, value?: Ast.AnyNode): void {
    if (target.type !== 'MemberExpression') return;
    const { object, property, computed } = target;
    if (object.type === 'Super' || property.type === 'PrivateIdentifier') return;
    if (computed && property.type !== 'Literal') {
      if (!value || !isIndex(property)) this.#via('k', object);
      return;
    }
    const addsMethod =
      /Function/.test(value?.type ?? '') &&
      object.type !== 'ThisExpression' &&
      !/^(exports|module)$/.test(nameOf(object));
    if (!value || addsMethod || this.#isPrototype(object) || nameOf(target) === 'lastIndex') this.#via('w', object);
  }

  #isPrototype(node: Ast.AnyNode): boolean {
    if (node.type === 'ParenthesizedExpression') return this.#isPrototype(node.expression);
    if (node.type === 'AssignmentExpression') return this.#isPrototype(node.left) || this.#isPrototype(node.right);
    if (PROTOTYPE.test(nameOf(node.type === 'CallExpression' ? node.callee : node))) return true;
    const scopes = node.type === 'Identifier' ? this.#aliases.get(node.name) : undefined;
    return !!scopes?.some((scope) => !scope || (scope.start <= node.start && node.end <= scope.end));
  }

  #noteAlias(variable: Ast.AnyNode, value: Ast.AnyNode, scope: Ast.AnyNode | undefined): void {
    if (variable.type === 'Identifier' && this.#isPrototype(value))
      this.#aliases.set(variable.name, [...(this.#aliases.get(variable.name) ?? []), scope]);
  }

  #via(hook: 'w' | 'k' | 'o' | 'r', node: Ast.AnyNode): void {
    this.edits.wrap(node, ` ${this.hooks}.${hook}(`, ')');
  }
}
