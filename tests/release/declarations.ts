// The library's emitted declarations, as one fact for each export and member.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { HOME } from '../support/cli';

export type Fact = [name: string, shape: string];

const printer = ts.createPrinter({ removeComments: true });

/** Where a type is declared is no part of the API. */
const textOf = (node: ts.Node) =>
  printer
    .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
    .replace(/import\(["']\.[^)]*\)\.|^export |declare /g, '')
    .replace(/\s+/g, ' ');

function isPublic(member: ts.ClassElement | ts.TypeElement): boolean {
  const isPrivate = ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private;
  return !isPrivate && !(member.name && ts.isPrivateIdentifier(member.name));
}

function factsOf(name: string, node: ts.Declaration): Fact[] {
  if (!ts.isClassDeclaration(node) && !ts.isInterfaceDeclaration(node)) return [[name, textOf(node)]];
  const head = [
    ...(node.typeParameters ?? []).map((each) => `<${textOf(each)}>`),
    ...(node.heritageClauses ?? []).map(textOf),
  ];
  const kind = ts.isClassDeclaration(node) ? 'class' : 'interface';
  return [
    [name, [kind, ...head.map((part) => part.trim())].join(' ')],
    ...[...node.members]
      .filter(isPublic)
      .map((member): Fact => [`${name}.${member.name?.getText() ?? '()'}`, textOf(member)]),
  ];
}

/** Includes the types that exports mention, even if they are not exported themselves. */
export function libraryFacts(): Fact[] {
  const { exports } = JSON.parse(readFileSync(join(HOME, 'package.json'), 'utf8'));
  const entries = Object.entries<{ types?: string }>(exports).filter(([, { types }]) => types);
  const files = entries.map(([, { types }]) => join(HOME, types!));
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const facts: Fact[] = [];
  const reached = new Set<ts.Symbol>();
  const reach = (symbol?: ts.Symbol) =>
    symbol && reached.add(symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  function visit(node: ts.Node) {
    if (ts.isIdentifier(node)) reach(checker.getSymbolAtLocation(node));
    node.forEachChild(visit);
  }
  const isOurs = (node: ts.Declaration) =>
    !program.isSourceFileFromExternalLibrary(node.getSourceFile()) &&
    (ts.isVariableDeclaration(node) ||
      (node.parent && (ts.isSourceFile(node.parent) || ts.isModuleBlock(node.parent)) && ts.isStatement(node)));

  for (const [index, [path]] of entries.entries()) {
    for (const symbol of checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(files[index]!)!)!,
    )) {
      facts.push([`export ${symbol.name}`, `mortise${path.slice(1)}`]);
      reach(symbol);
    }
  }
  for (const symbol of reached) {
    for (const node of (symbol.declarations ?? []).filter(isOurs)) {
      facts.push(...factsOf(`type ${symbol.name}`, node));
      visit(node);
    }
  }
  return facts;
}
