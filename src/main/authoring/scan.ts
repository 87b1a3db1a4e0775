// What a module imports, and which globals it uses.
import { type AnyNode, type Identifier, type Node, parse, type Program } from 'acorn';
import { namesIn, walk } from '../kernel/sandbox/compile/edits';
import type { ImportKind } from '../kernel/sandbox/modules/module';

export interface Import {
  readonly specifier: string;
  readonly kind: ImportKind;
  /** The string that holds the specifier. */
  readonly node: Node;
  /** What it takes by name, with the name that each has here. */
  readonly names: readonly (Named & { readonly local?: string })[];
  readonly reexports: boolean;
  /** It stands in a `try`, so the module can do without. */
  readonly optional: boolean;
}

interface Named {
  readonly name: string;
  readonly node: Node;
}

export interface Scan {
  readonly imports: Import[];
  /** Imports whose specifier is known only when they run. */
  readonly computed: Node[];
  /** The first use of each name that the module neither declares nor tests with `typeof`. */
  readonly globals: Map<string, Node>;
  /** Assignments such as `Array.prototype.last = …`, with their first name. */
  readonly patches: Named[];
  /** Calls of a plain name, with or without `new`. */
  readonly calls: Named[];
  /** Uses of `process.env.NAME`. */
  readonly variables: Named[];
  /** The names that are given as the first argument of `registerService`. */
  readonly registered: Set<string>;
}

const COMMONJS = ['exports', 'require', 'module', '__filename', '__dirname'];

function parseEither(text: string): Program {
  try {
    return parse(text, { ecmaVersion: 'latest', sourceType: 'module' });
  } catch {
    return parse(text, { ecmaVersion: 'latest', sourceType: 'commonjs' });
  }
}

function constantText(node: AnyNode): string | undefined {
  if (node.type === 'TemplateLiteral' && node.expressions.length === 0)
    return node.quasis[0]?.value.cooked ?? undefined;
  return node.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

const nameOf = (node: AnyNode): string => (node.type === 'Identifier' ? node.name : (constantText(node) ?? ''));

/** `a.b.c` as its names. A part that is no name is empty. */
function dotted(node: AnyNode): string[] {
  if (node.type !== 'MemberExpression') return [node.type === 'Identifier' ? node.name : ''];
  return [...dotted(node.object), node.computed ? (constantText(node.property) ?? '') : nameOf(node.property)];
}

/** The children of a node that may be identifiers without being variables. */
function labelsOf(node: AnyNode): unknown[] {
  const { key, property, label, imported, exported, meta, local, computed, shorthand } = node as unknown as Record<
    string,
    unknown
  >;
  if (computed || shorthand) return [];
  return [key, property, label, imported, exported, meta, local];
}

/** The names that a node brings into some scope, or shows to be doubted. Scopes are not told apart. */
function settledBy(node: AnyNode): string[] {
  if ('params' in node) return [node.id ?? null, ...node.params].flatMap(namesIn);
  if ('id' in node) return namesIn(node.id ?? null);
  if (node.type === 'CatchClause') return namesIn(node.param ?? null);
  if (node.type === 'ImportDeclaration') return node.specifiers.map(({ local }) => local.name);
  if (node.type === 'UnaryExpression' && node.operator === 'typeof') return namesIn(node.argument);
  if (node.type !== 'AssignmentExpression') return [];
  const [first = '', second = ''] = dotted(node.left);
  return ['globalThis', 'global'].includes(first) ? [second] : namesIn(node.left);
}

function namesTaken(node: AnyNode): Import['names'] {
  if (!('specifiers' in node)) return [];
  return node.specifiers.flatMap((one): Import['names'] => {
    if (one.type === 'ImportSpecifier') return [{ name: nameOf(one.imported), local: one.local.name, node: one }];
    return one.type === 'ExportSpecifier' ? [{ name: nameOf(one.local), node: one }] : [];
  });
}

function noteUses(node: AnyNode, scan: Scan): void {
  if (node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression')
    scan.patches.push({ name: dotted(node.left)[0] ?? '', node });
  if ('callee' in node && node.callee.type === 'Identifier') scan.calls.push({ name: node.callee.name, node });
  if (node.type === 'MemberExpression' && dotted(node.object).join('.') === 'process.env')
    scan.variables.push({ name: dotted(node).at(-1) || '*', node });
  if (node.type === 'CallExpression' && dotted(node.callee).at(-1)?.startsWith('registerService') && node.arguments[0])
    walk(node.arguments[0], (part) => scan.registered.add(nameOf(part)));
}

/** `text` must parse. */
export function scanModule(text: string): Scan {
  const scan: Scan = {
    imports: [],
    computed: [],
    globals: new Map(),
    patches: [],
    calls: [],
    variables: [],
    registered: new Set(),
  };
  const program = parseEither(text);
  const isModule = program.body.some(({ type }) => /^(Import|Export)/.test(type));
  const settled = new Set(['arguments', ...(isModule ? [] : COMMONJS)]);
  const identifiers = new Set<Identifier>();
  const tried: Node[] = [];
  const sources: [AnyNode, AnyNode][] = [];
  walk(program, (node) => {
    if (node.type === 'Identifier') identifiers.add(node);
    if (node.type === 'TryStatement' && node.handler) tried.push(node.block);
    if ('source' in node && node.source) sources.push([node, node.source]);
    if (node.type === 'CallExpression' && nameOf(node.callee) === 'require' && node.arguments[0])
      sources.push([node, node.arguments[0]]);
    for (const label of labelsOf(node)) identifiers.delete(label as Identifier);
    for (const name of settledBy(node)) settled.add(name);
    noteUses(node, scan);
  });
  for (const [statement, node] of sources) {
    const specifier = constantText(node);
    if (specifier === undefined) scan.computed.push(node);
    else
      scan.imports.push({
        specifier,
        node,
        kind: statement.type === 'CallExpression' ? 'require' : 'import',
        names: namesTaken(statement),
        reexports: statement.type.startsWith('Export'),
        optional: tried.some(({ start, end }) => start < node.start && node.end < end),
      });
  }
  for (const node of identifiers)
    if (!settled.has(node.name) && !scan.globals.has(node.name)) scan.globals.set(node.name, node);
  return scan;
}
