// The JSON that no schema declares: that of shell lines, of `check` and of the WebSocket. The compiler knows its types.
import { join } from 'node:path';
import ts from 'typescript';
import type { Command } from '../../src/main/runtime/shell/command';
import { HOME } from '../support/cli';
import type { Fact } from './declarations';

const SHELL = 'src/main/runtime/shell';
const CHECK = 'src/main/cli/check/json.ts';
const LINK = 'src/contract/transport/link.ts';

const FILES = import.meta.glob<Command[]>('../../src/main/runtime/shell/commands/*.ts', {
  import: 'commands',
  eager: true,
});
const commandsByFile = Object.entries(FILES).map(([path, commands]) => [path.replace('../../', ''), commands] as const);

const { config } = ts.readConfigFile(join(HOME, 'tsconfig.base.json'), ts.sys.readFile);
const { options } = ts.convertCompilerOptionsFromJson({ ...config.compilerOptions, lib: ['ES2024'], types: [] }, HOME);
const roots = [CHECK, LINK, `${SHELL}/help.ts`, ...commandsByFile.map(([path]) => path)];
const program = ts.createProgram(
  roots.map((path) => join(HOME, path)),
  options,
);
const checker = program.getTypeChecker();

function declared(path: string, name: string): ts.Declaration {
  const meaning = ts.SymbolFlags.Value | ts.SymbolFlags.Type;
  return checker.resolveName(name, program.getSourceFile(join(HOME, path)), meaning, true)!.declarations![0]!;
}

function descendants(node: ts.Node, found: ts.Node[] = []): ts.Node[] {
  found.push(node);
  node.forEachChild((child) => void descendants(child, found));
  return found;
}

function objectFacts(path: string, type: ts.Type, note: string, trail: ts.Type[]): Fact[] {
  if (type.symbol?.name === 'Uint8Array') return [[path, `bytes${note}`]];
  const within = (step: string, child?: ts.Type) => (child ? typeFacts(path + step, child, [...trail, type]) : []);
  if (checker.isArrayLikeType(type)) return [[path, `array${note}`], ...within('[]', type.getNumberIndexType())];
  return [
    [path, `object${note}`],
    ...within('.*', type.getStringIndexType()),
    ...type.getProperties().flatMap((field) => within(`.${field.name}`, checker.getTypeOfSymbol(field))),
  ];
}

/** The variants of a union share their path. */
function typeFacts(path: string, whole: ts.Type, trail: ts.Type[] = []): Fact[] {
  const parts = whole.isUnion() ? whole.types : [whole];
  const present = parts.filter(({ flags }) => !(flags & (ts.TypeFlags.Undefined | ts.TypeFlags.Never)));
  const note = present.length < parts.length ? ', optional' : '';
  const objects = present.filter(({ flags }) => flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection));
  const plain = present.filter((type) => !objects.includes(type)).map((type) => checker.typeToString(type));
  const named = plain.sort().join(' | ').replace('false | true', 'boolean');
  return [
    ...(named ? [[path, named + note] as Fact] : []),
    ...objects.flatMap((type) => (trail.includes(type) ? [] : objectFacts(path, type, note, trail))),
  ];
}

function shellFunctionAt(node: ts.Node): ts.Node | undefined {
  let symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
  if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol);
  const found = symbol?.valueDeclaration;
  if (!found?.getSourceFile().fileName.includes(SHELL)) return undefined;
  const isArrow = ts.isVariableDeclaration(found) && found.initializer && ts.isArrowFunction(found.initializer);
  return isArrow || ts.isFunctionDeclaration(found) ? found : undefined;
}

/** Each `{ text, json }` in a command's code, and in the functions of the shell that it leads to. */
function answerFacts(name: string, code: ts.Node): Fact[] {
  const reached = new Set([code]);
  const facts: Fact[] = [];
  for (const part of reached) {
    for (const node of descendants(part)) {
      const next = shellFunctionAt(node);
      if (next) reached.add(next);
      const json = ts.isObjectLiteralExpression(node) && checker.getTypeAtLocation(node).getProperty('json');
      if (json) facts.push(...typeFacts(`shell ${name} json`, checker.getTypeOfSymbol(json)));
    }
  }
  if (facts.length === 0) throw new Error(`The JSON of "${name}" was not found in its code.`);
  return facts;
}

/** The first array in the code, with those of the functions that it spreads. */
function elementsIn(code: ts.Node): ts.Node[] {
  return descendants(code)
    .find(ts.isArrayLiteralExpression)!
    .elements.flatMap((element) =>
      ts.isSpreadElement(element) ? elementsIn(descendants(element).map(shellFunctionAt).find(Boolean)!) : [element],
    );
}

function shellFacts(path: string, commands: Command[]): Fact[] {
  const elements = elementsIn(declared(path, 'commands'));
  if (elements.length !== commands.length) throw new Error(`The commands of ${path} were not found in its code.`);
  return commands.flatMap(({ name }, index) => answerFacts(name, elements[index]!));
}

/** A message's variants are named by their `type`. */
function messageFacts(side: string, name: string): Fact[] {
  return (checker.getTypeAtLocation(declared(LINK, name)) as ts.UnionType).types.flatMap((variant) => {
    const tag = checker.typeToString(checker.getTypeOfSymbol(variant.getProperty('type')!));
    return typeFacts(`socket ${side} ${tag.replace(/[" ]/g, '')}`, variant);
  });
}

export const jsonFacts = (): Fact[] => [
  ...commandsByFile.flatMap(([path, commands]) => shellFacts(path, commands)),
  ...answerFacts('help', declared(`${SHELL}/help.ts`, 'help')),
  ...typeFacts('cli check json', checker.getTypeAtLocation(declared(CHECK, 'CheckJson'))),
  ...messageFacts('client', 'ClientMessage'),
  ...messageFacts('server', 'RelayedMessage'),
];
