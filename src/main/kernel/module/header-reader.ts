import { BundleException, IllegalArgumentException, MortiseError } from '../../../api';
import { type Clause, parseClauses } from './clauses';
import type { HeaderMap } from './headers';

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
  return text === undefined ? [] : inHeader(header, () => parseClauses(text).flatMap(read));
}

export function refuse(problem: string, remedy: string): never {
  throw new IllegalArgumentException(problem, { remedy });
}

export function refuseRepeats({ paths, repeated }: Clause): void {
  if (repeated.length > 0) refuse(`${paths[0]} gives ${repeated[0]} twice.`, 'Keep one of the two.');
}

/** `specification-version` is the older name of `version`. */
export function packageVersionText({ paths, attributes }: Clause): string | undefined {
  const { version, 'specification-version': older } = attributes;
  if (version !== undefined && older !== undefined && version !== older) {
    refuse(`${paths[0]} has version ${version} but specification-version ${older}.`, 'Remove specification-version.');
  }
  return version ?? older;
}
