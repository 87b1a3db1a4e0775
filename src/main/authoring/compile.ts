// Compiles each file by itself, so that the JAR has the author's modules and the sandbox resolves them as ever.
import { SourceMap, type SourceMapPayload } from 'node:module';
import { extname, join, relative } from 'node:path';
import { build, type BuildFailure, type Message, type Plugin } from 'esbuild';
import { decodeText } from '../kernel/text';
import { buildError, type Finding, type Position } from './findings';
import { type Project, SCRIPT, TYPESCRIPT } from './project';

/** A file of the JAR. */
export interface Entry {
  /** Its path in the author's folder. */
  readonly source: string;
  readonly bytes: Uint8Array;
  /** The source map, if it was compiled. */
  readonly map?: Uint8Array;
}

const slashed = (path: string): string => path.replaceAll('\\', '/');

function findingOf({ text, location }: Message): Finding {
  const message = `${text.replace(/\.$/, '')}.`;
  return location
    ? { file: location.file, line: location.line, column: location.column + 1, message }
    : { file: '.', message };
}

/** Gives esbuild the text that was read already, in whatever encoding it was saved. */
function reader(folder: string, entries: readonly Entry[]): Plugin {
  const bySource = new Map(entries.map(({ source, bytes }) => [join(folder, source), bytes]));
  return {
    name: 'read',
    setup: ({ onLoad }) =>
      onLoad({ filter: /./ }, ({ path }) => {
        const bytes = bySource.get(path);
        return bytes && { contents: decodeText(bytes), loader: 'default' };
      }),
  };
}

/** All of `entries` are to have the extension. Gives the output by its place. */
async function transpile(
  project: Project,
  extension: string,
  entries: readonly Entry[],
  warnings: Finding[],
): Promise<Map<string, Uint8Array>> {
  const { folder } = project;
  const result = await build({
    absWorkingDir: folder,
    entryPoints: entries.map(({ source }) => ({
      in: `./${source}`,
      out: project.placeOf(source).slice(0, -extension.length),
    })),
    outdir: '.',
    outExtension: { '.js': extension },
    format: extension === '.cjs' ? 'cjs' : undefined,
    target: 'es2023',
    charset: 'utf8',
    sourcemap: true,
    sourcesContent: false,
    preserveSymlinks: true,
    write: false,
    logLevel: 'silent',
    plugins: [reader(folder, entries)],
  }).catch((error: Partial<BuildFailure>) =>
    Promise.reject(error.errors ? buildError(folder, error.errors.map(findingOf)) : error),
  );
  warnings.push(...result.warnings.map(findingOf));
  return new Map(result.outputFiles.map(({ path, contents }) => [slashed(relative(folder, path)), contents]));
}

/** The project's files by their places in the JAR. */
export async function compileProject(project: Project, warnings: Finding[]): Promise<Map<string, Entry>> {
  const entries = new Map<string, Entry>();
  for (const source of project.files) {
    const place = project.placeOf(source);
    const other = entries.get(place)?.source;
    if (other)
      throw buildError(project.folder, [
        { file: source, message: `It and ${other} would both become ${place}. Remove one.` },
      ]);
    entries.set(place, { source, bytes: project.read(source) ?? new Uint8Array() });
  }
  // JavaScript that only moves is compiled too, for the map that gives stack traces its real path.
  const pending = [...entries].filter(
    ([place, { source }]) => TYPESCRIPT.test(source) || (SCRIPT.test(source) && place !== source),
  );
  for (const [extension, group] of Map.groupBy(pending, ([place]) => extname(place))) {
    const output = await transpile(
      project,
      extension,
      group.map(([, entry]) => entry),
      warnings,
    );
    for (const [place, { source, bytes }] of group)
      entries.set(place, { source, bytes: output.get(place) ?? bytes, map: output.get(`${place}.map`) });
  }
  return entries;
}

/** Where a line and a column of an entry, both counted from 1, are in the author's file. */
export function positionIn({ source, map }: Entry, line: number, column: number): Position {
  const found = map && new SourceMap(JSON.parse(decodeText(map)) as SourceMapPayload).findEntry(line - 1, column - 1);
  return found && 'originalLine' in found
    ? { file: source, line: found.originalLine + 1, column: found.originalColumn + 1 }
    : { file: source, line, column };
}
