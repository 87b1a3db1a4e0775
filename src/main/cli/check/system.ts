import { BundleException, IllegalArgumentException, Namespace, Version } from '../../../api';
import { parseClauses } from '../../kernel/module/clauses';
import type { HeaderMap } from '../../kernel/module/headers';
import { labelOf, type Revision } from '../../kernel/module/revision';
import {
  buildSystemRevision,
  DEFAULT_JAVA_PROFILE,
  describesJava,
  foreignSystemHeaders,
  JAVA_PROFILE_PROPERTY,
  systemHeaders,
} from '../../kernel/module/system-bundle';
import type { Input, Readable, Source } from './inputs';

export interface System {
  readonly revision: Revision;
  /** Absent for Mortise's own. */
  readonly source?: Source;
  /** The profile that completed it. Absent where its manifest describes a Java itself. */
  readonly java?: string;
  /** The other frameworks among the input, which count as ordinary bundles. */
  readonly passedOver: readonly Source[];
}

/** What a folder of bare manifests calls the manifest of a running system bundle. */
const SYSTEM_MANIFEST = 'system.MF';

interface Candidate extends System {
  readonly source: Readable;
}

function systemFrom(source: Readable, java: string): Candidate {
  const revision = buildSystemRevision(foreignSystemHeaders(source.headers, { [JAVA_PROFILE_PROPERTY]: java }));
  if (revision.symbolicName === undefined || revision.isFragment) {
    throw new BundleException('MANIFEST_ERROR', 'It is a fragment, or has no Bundle-SymbolicName.');
  }
  return { revision, source, java: describesJava(source.headers) ? undefined : java, passedOver: [] };
}

function givenSystem(given: Input, java: string): System {
  const misuse = (message: string, remedy?: string): Error =>
    new IllegalArgumentException(`--system ${message}`, {
      remedy: remedy ?? "Give a framework's JAR, or the manifest of its system bundle.",
    });
  if ('failure' in given) throw misuse(given.failure.message, given.failure.remedy);
  try {
    return systemFrom(given, java);
  } catch (error) {
    throw error instanceof BundleException ? misuse(`${given.file}: ${error.message}`, error.remedy) : error;
  }
}

function coreVersionOf({ capabilities }: Revision): Version | undefined {
  return capabilities.find(
    ({ namespace, names }) => namespace === Namespace.PACKAGE && names[0] === 'org.osgi.framework',
  )?.version;
}

/** Test runners and launchers also hold a framework factory, but they import OSGi's packages. */
function asFramework(input: Input, java: string): Candidate[] {
  if ('failure' in input || !(input.launches || input.file === SYSTEM_MANIFEST)) return [];
  try {
    const candidate = systemFrom(input, java);
    return (input.launches ? coreVersionOf(candidate.revision) : describesJava(input.headers)) ? [candidate] : [];
  } catch (error) {
    // It goes on as an ordinary bundle, and is rejected with this reason.
    if (error instanceof BundleException) return [];
    throw error;
  }
}

function bundlesNamedBy(headers: HeaderMap): string[] {
  try {
    const texts = ['Require-Bundle', 'Fragment-Host'].map((header) => headers.get(header) ?? '');
    return texts.flatMap(parseClauses).flatMap(({ paths }) => paths);
  } catch {
    return [];
  }
}

/** A system.MF, else the framework that most bundles ask for by name, else the newest OSGi, else the first. */
function best(candidates: readonly Candidate[], inputs: readonly Input[]): Candidate | undefined {
  if (candidates.length < 2) return candidates[0];
  const named = inputs.flatMap((input) => ('headers' in input ? bundlesNamedBy(input.headers) : []));
  const demand = ({ revision }: Candidate): number => named.filter((name) => name === revision.symbolicName).length;
  const core = ({ revision }: Candidate): Version => coreVersionOf(revision) ?? Version.emptyVersion;
  return candidates.toSorted(
    (a, b) =>
      Number(a.source.launches) - Number(b.source.launches) || demand(b) - demand(a) || core(b).compareTo(core(a)),
  )[0];
}

/** The one given with --system, else a framework among the input, else Mortise's own. */
export function chooseSystem(inputs: readonly Input[], given: Input | undefined, java = DEFAULT_JAVA_PROFILE): System {
  const candidates = inputs.flatMap((input) => asFramework(input, java));
  const chosen = given ? givenSystem(given, java) : best(candidates, inputs);
  if (!chosen)
    return { revision: buildSystemRevision(systemHeaders({ [JAVA_PROFILE_PROPERTY]: java })), java, passedOver: [] };
  const others = candidates.filter(
    ({ revision, source }) => source.launches && labelOf(revision) !== labelOf(chosen.revision),
  );
  return { ...chosen, passedOver: others.map(({ source }) => source) };
}
