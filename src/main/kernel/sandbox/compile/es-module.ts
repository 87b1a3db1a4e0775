// Turns an ES module into a generator. Its first step hoists the functions and yields accessors for the module's
// variables, and its second runs the body. Imports are plain variables, which the linker sets whenever their export
// changes: reading one costs nothing, and no scope analysis is needed.
import type * as Ast from 'acorn';
import type { ImportedName, Linkage } from './compiled';
import { type Edits, namesIn } from './edits';

const nameOf = (node: Ast.Identifier | Ast.Literal): string =>
  node.type === 'Identifier' ? node.name : `${node.value}`;

function declaredBy(node: Ast.AnyNode | null | undefined): string[] {
  if (node?.type === 'VariableDeclaration') return node.declarations.flatMap(({ id }) => namesIn(id));
  const named = node?.type === 'FunctionDeclaration' || node?.type === 'ClassDeclaration';
  return named && node.id ? [node.id.name] : [];
}

export class EsModuleRewriter {
  readonly linkage: Linkage = { requests: [], imports: [], exports: [], mutable: [], reexports: [], stars: [] };
  readonly #imported = new Map<string, ImportedName>();
  /** The index of each exported variable. */
  readonly #variables = new Map<string, number>();
  #hoisted = '';

  constructor(
    private readonly edits: Edits,
    private readonly hooks: string,
  ) {}

  /** Takes the import and export declarations out. */
  declare({ body }: Ast.Program): void {
    for (const node of body) if ('source' in node && node.source) this.#request(node.source);
    for (const node of body) if (node.type === 'ImportDeclaration') this.#import(node);
    for (const node of body) {
      if (node.type === 'ExportNamedDeclaration') this.#exportNamed(node);
      else if (node.type === 'ExportDefaultDeclaration') this.#exportDefault(node);
      else if (node.type === 'ExportAllDeclaration') this.#exportAll(node);
    }
  }

  /** Announces each write to a name that is exported. If the name is shadowed there, the news is just idle. */
  visit(node: Ast.AnyNode): void {
    const { edits, hooks } = this;
    if (node.type === 'MetaProperty' && node.meta.name === 'import') {
      edits.replace(node.start, node.end, `${hooks}.meta`);
    } else if (node.type === 'AssignmentExpression' || node.type === 'UpdateExpression') {
      const written = this.#written(node.type === 'UpdateExpression' ? node.argument : node.left);
      if (written) edits.wrap(node, ` ${hooks}.set(`, `,${written})`);
    } else if (node.type === 'ForOfStatement' || node.type === 'ForInStatement') {
      const written = this.#written(node.left);
      if (!written) return;
      edits.insert(node.body.start, `if(${hooks}.set(false,${written}));else `);
    }
  }

  /** Announces top-level declarations, which a module in a cycle may read before this one has finished. */
  announce({ body }: Ast.Program): void {
    for (const statement of body) {
      const node = ('declaration' in statement && statement.declaration) || statement;
      if (node.type === 'VariableDeclaration' && !node.kind.includes('using')) {
        for (const { id, end } of node.declarations) this.#announceAt(end, ',{}=', namesIn(id), '');
      } else if (node.type === 'ClassDeclaration') {
        this.#announceAt(node.end, ';', declaredBy(node), ';');
      }
      if (statement.type === 'ExportDefaultDeclaration' && this.#isValue(statement.declaration)) {
        this.#announceAt(statement.declaration.end, '}.default;', [`${this.hooks}default`], ';');
      }
    }
  }

  wrap(body: string): string {
    const locals = [...this.#imported.keys()];
    const getters = [...this.#variables.keys()].map((name) => `()=>${name}`);
    const setters = locals.map((name) => `${this.hooks}=>{${name}=${this.hooks}}`);
    const head = `${locals.length > 0 ? `let ${locals};` : ''}${this.#hoisted}yield[[${getters}],[${setters}]];`;
    return `(function*(${this.hooks}){${head}\n${body}\n})`;
  }

  #announceAt(at: number, before: string, names: string[], after: string): void {
    const variables = names.flatMap((name) => this.#variables.get(name) ?? []);
    if (variables.length > 0) this.edits.insert(at, `${before}${this.hooks}.set(0,${variables})${after}`);
  }

  #written(target: Ast.AnyNode): string {
    const variables = namesIn(target).flatMap((name) => this.#variables.get(name) ?? []);
    this.linkage.mutable.push(...variables.filter((index) => !this.linkage.mutable.includes(index)));
    return variables.join();
  }

  #request(source: Ast.Literal): number {
    const { requests } = this.linkage;
    const index = requests.indexOf(nameOf(source));
    return index >= 0 ? index : requests.push(nameOf(source)) - 1;
  }

  #export(exported: string, local: string): void {
    const imported = this.#imported.get(local);
    if (imported) return void this.linkage.reexports.push([exported, imported]);
    const index = this.#variables.get(local) ?? this.#variables.size;
    this.#variables.set(local, index);
    this.linkage.exports.push([exported, index]);
  }

  #import(node: Ast.ImportDeclaration): void {
    for (const specifier of node.specifiers) {
      const whole = specifier.type === 'ImportNamespaceSpecifier';
      const name = specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported) : whole ? null : 'default';
      const imported = { request: this.#request(node.source), name };
      this.#imported.set(specifier.local.name, imported);
      this.linkage.imports.push(imported);
    }
    this.edits.replace(node.start, node.end, ';');
  }

  #exportNamed({ start, end, declaration, specifiers, source }: Ast.ExportNamedDeclaration): void {
    for (const name of declaredBy(declaration)) this.#export(name, name);
    for (const { local, exported } of specifiers) {
      if (!source) this.#export(nameOf(exported), nameOf(local));
      else this.linkage.reexports.push([nameOf(exported), { request: this.#request(source), name: nameOf(local) }]);
    }
    this.edits.replace(start, declaration?.start ?? end, ';');
  }

  #exportAll({ start, end, exported, source }: Ast.ExportAllDeclaration): void {
    const request = this.#request(source);
    if (exported) this.linkage.reexports.push([nameOf(exported), { request, name: null }]);
    else this.linkage.stars.push(request);
    this.edits.replace(start, end, ';');
  }

  #isValue(node: Ast.ExportDefaultDeclaration['declaration']): boolean {
    return node.type !== 'FunctionDeclaration' && declaredBy(node).length === 0;
  }

  #exportDefault({ start, declaration }: Ast.ExportDefaultDeclaration): void {
    const [local = `${this.hooks}default`] = declaredBy(declaration);
    this.#export('default', local);
    if (declaration.type === 'FunctionDeclaration' && !declaration.id) {
      const head = /^(?:\/\*[^]*?\*\/|\/\/.*|[^(])*/.exec(this.edits.source.slice(declaration.start))?.[0] ?? '';
      this.edits.insert(declaration.start + head.length, ` ${local}`);
      this.#hoisted = `({}).constructor.defineProperty(${local},'name',{value:'default'});`;
    }
    // The property gives an anonymous class or arrow function the name that the language gives it.
    this.edits.replace(start, declaration.start, this.#isValue(declaration) ? `;const ${local}={default:` : ';');
  }
}
