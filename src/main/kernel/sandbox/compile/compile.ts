// SES evaluates scripts, so modules are rewritten. Endo's own rewriter runs on Babel, and was about ten times slower
// than acorn's parse on lodash-es and zod: too slow for work that blocks the runtime's thread.
import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import type * as Ast from 'acorn';
import { messageOf } from '../../../../api/errors';
import type { CompileCache } from '../code-loader';
import { escapeCensored, evadeCensor } from './censor';
import type { Compiled } from './compiled';
import { Detours } from './detours';
import { Edits, walk } from './edits';
import { EsModuleRewriter } from './es-module';
import { Outline } from './outline';

/** Raise this with any change to what the compiler writes, since caches outlive a release. */
export const COMPILER_VERSION = 3;

/** A file of `unknown` format is CommonJS, unless it only parses as an ES module. */
export type Format = 'module' | 'commonjs' | 'unknown';

export interface SourceFile {
  readonly text: string;
  readonly format: Format;
  /** What errors call it. */
  readonly label: string;
  /** The bundle that holds it, if one does. */
  readonly bundleId?: number;
}

interface Parsed {
  readonly program: Ast.Program;
  readonly isModule: boolean;
  /** Where the author left a semicolon out. */
  readonly omitted: number[];
  readonly sourceMapUrl: string | undefined;
}

const require = createRequire(import.meta.url);
const acorn = (): typeof Ast => require('acorn') as typeof Ast;

function parseAs(sourceType: 'module' | 'commonjs', text: string): Parsed {
  const omitted: number[] = [];
  let sourceMapUrl: string | undefined;
  const program = acorn().parse(text, {
    ecmaVersion: 'latest',
    sourceType,
    strict: true,
    preserveParens: true,
    onInsertedSemicolon: (at) => omitted.push(at),
    onComment: (_block, comment) => (sourceMapUrl = /^[#@] sourceMappingURL=(\S+)/.exec(comment)?.[1] ?? sourceMapUrl),
  });
  return { program, isModule: sourceType === 'module', omitted, sourceMapUrl };
}

function syntaxError({ text, label }: SourceFile, offset: number, problem: string): SyntaxError {
  const { line, column } = acorn().getLineInfo(text, offset);
  return new SyntaxError(`${label}:${line}:${column + 1}: ${problem}`);
}

function parse(file: SourceFile): Parsed {
  let furthest = { offset: -1, problem: '' };
  for (const sourceType of file.format === 'unknown' ? (['commonjs', 'module'] as const) : [file.format]) {
    try {
      return parseAs(sourceType, file.text.replace(/^#!/, '//'));
    } catch (error) {
      const offset = (error as { pos?: number }).pos ?? 0;
      if (offset > furthest.offset) furthest = { offset, problem: messageOf(error).replace(/ \(\d+:\d+\)$/, '') };
    }
  }
  const hint = furthest.problem.includes('strict mode') ? " A bundle's code always runs in strict mode." : '';
  throw syntaxError(file, furthest.offset, `${furthest.problem}.${hint}`);
}

function awaits(node: Ast.AnyNode): boolean {
  if (node.type === 'VariableDeclaration') return node.kind === 'await using';
  return node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await);
}

function compileAfresh(file: SourceFile): Compiled {
  const { program, isModule, omitted, sourceMapUrl } = parse(file);
  const edits = new Edits(file.text);
  let hooks = '$m$';
  while (file.text.includes(hooks)) hooks += '$';
  if (file.text.startsWith('#!')) edits.replace(0, 2, '//');
  const rewriter = isModule ? new EsModuleRewriter(edits, hooks) : undefined;
  const outline = new Outline(hooks);
  const detours = new Detours(edits, hooks);
  rewriter?.declare(program);
  walk(program, (node, scope) => {
    if (!scope && awaits(node)) {
      throw syntaxError(
        file,
        node.start,
        'A bundle cannot use top-level await. Move it into start(), which may be async.',
      );
    }
    evadeCensor(node, edits, hooks);
    outline.visit(node, scope !== undefined);
    detours.visit(node, scope);
    rewriter?.visit(node);
  });
  rewriter?.announce(program);
  // A statement that now ends in a bracket could otherwise run on into the next line.
  for (const at of omitted) edits.insert(at, ';');
  const body = edits.toString() + outline.statement(program, isModule);
  const code = rewriter
    ? rewriter.wrap(body)
    : `(${hooks}=>function(exports,require,module,__filename,__dirname){\n${body}\n})`;
  const strict = isModule || program.body.some((node) => 'directive' in node && node.directive === 'use strict');
  return {
    code: escapeCensored(code),
    linkage: rewriter?.linkage,
    sloppy: !strict,
    sourceMapUrl,
    shifts: edits.shifts(),
  };
}

/** Throws a SyntaxError that names the file and the line. */
export function compile(file: SourceFile, cache?: CompileCache): Compiled {
  if (!cache) return compileAfresh(file);
  const key = createHash('sha256').update(`${COMPILER_VERSION} ${file.format} `).update(file.text).digest('hex');
  const cached = cache.get(key);
  try {
    if (cached !== undefined) return JSON.parse(cached) as Compiled;
  } catch {
    // A damaged entry is replaced.
  }
  const compiled = compileAfresh(file);
  cache.set(key, JSON.stringify(compiled), file.bundleId);
  return compiled;
}
