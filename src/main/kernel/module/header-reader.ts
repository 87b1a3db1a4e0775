import { BundleException, IllegalArgumentException, MortiseError, type Version, type VersionRange } from '../../../api';
import { type Clause, parseClauses } from './clauses';
import type { HeaderMap } from './headers';
import type { Revision } from './revision';

/** Runs `read`, and turns what it refuses into a MANIFEST_ERROR that names the header. */
export function inHeader<T>(header: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof MortiseError)) throw error;
    throw new BundleException('MANIFEST_ERROR', `${header}: ${error.message}`, { remedy: error.remedy, cause: error });
  }
}

/** Maps the clauses of a header, which may be absent. */
export function readClauses<T>(headers: HeaderMap, header: string, read: (clause: Clause) => T[]): T[] {
  const text = headers.get(header);
  if (text === undefined) return [];
  return inHeader(header, () => {
    if (text.trim() === '') refuse('the header is empty.', 'Give it a value, or remove the line.');
    const results: T[] = [];
    for (const clause of parseClauses(text)) for (const result of read(clause)) results.push(result);
    return results;
  });
}

/** One manifest on its way to becoming a revision. */
export interface Reading {
  readonly revision: Revision;
  /** Manifests from before OSGi R4, and plain JARs, are held to fewer rules. */
  readonly legacy: boolean;
  readonly warnings: string[];
  /** A manifest repeats a few versions and ranges many times. */
  readonly versions: Map<string, Version>;
  readonly ranges: Map<string, VersionRange>;
}

export function parsedOnce<T>(known: Map<string, T>, text: string, parse: (text: string) => T): T {
  let value = known.get(text);
  if (value === undefined) known.set(text, (value = parse(text)));
  return value;
}

export function refuse(problem: string, remedy: string): never {
  throw new IllegalArgumentException(problem, { remedy });
}

const MAX_NPM_RANGE_LENGTH = 1_024;

/** npm's reader makes objects of each comparison, and a range is tried on every candidate. */
export function checkNpmRangeLength({ length }: string): void {
  if (length > MAX_NPM_RANGE_LENGTH)
    refuse(`a version range is longer than ${MAX_NPM_RANGE_LENGTH} characters.`, 'Write a range such as ^1.2.0.');
}

/** Checks a clause that names packages or bundles. */
export function checkClause({ legacy, warnings }: Reading, header: string, clause: Clause): void {
  const { paths, repeated, types } = clause;
  if (!legacy && repeated[0]) refuse(`${paths[0]} gives ${repeated[0].name} twice.`, 'Keep one of the two.');
  const type = types.version ?? types['bundle-version'];
  if (type !== undefined && type.toLowerCase() !== 'string') {
    refuse(`${paths[0]} gives its version a type.`, `Remove ":${type}".`);
  }
  for (const name of paths) {
    if (!/[\s=,*]/.test(name)) continue;
    if (/[\s=,]/.test(name)) {
      warnings.push(
        `${header}: "${name}" is read as one name. Put commas between names, and semicolons before parameters.`,
      );
    } else if (header !== 'DynamicImport-Package') {
      warnings.push(`${header}: "${name}" has a wildcard, which only DynamicImport-Package allows. List the names.`);
    }
  }
}

/** `specification-version` is the older name of `version`. */
export function packageVersionText({ legacy }: Reading, { paths, attributes }: Clause): string | undefined {
  const { version, 'specification-version': older } = attributes;
  if (!legacy && version !== undefined && older !== undefined && version !== older) {
    refuse(`${paths[0]} has version ${version} but specification-version ${older}.`, 'Remove specification-version.');
  }
  return version ?? older;
}
