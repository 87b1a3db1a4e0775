import { Namespace } from '../../../api';
import { labelOf, type Revision } from '../../kernel/module/revision';
import { systemWiring } from '../../kernel/module/system-bundle';
import type { Wire } from '../../kernel/module/wiring';
import type { Diagnosis, Problem } from '../../kernel/resolver';
import { resolve } from '../../kernel/resolver/resolve';
import { findSources, type Input, readSource, type Source, sourceAt } from './inputs';
import { install, type Installed, type Rejection } from './install';
import { chooseSystem, type System } from './system';

export interface CheckOptions {
  readonly java?: string;
  readonly system?: string;
  /** In seconds. */
  readonly timeout: number;
}

export type Checked = { readonly source: Source } & (
  | { readonly state: 'RESOLVED'; readonly revision: Revision; readonly wires: readonly Wire[] }
  | { readonly state: 'INSTALLED'; readonly revision: Revision; readonly reason: string }
  | { readonly state: 'REJECTED'; readonly revision?: undefined; readonly rejection: Rejection }
);

export interface Outcome {
  readonly system: System;
  /** In the order given. */
  readonly bundles: readonly Checked[];
  /** With all that resolved among its wirings. */
  readonly problem: Problem;
  readonly diagnosis: Diagnosis;
  readonly resolveMs: number;
  /** What the reader should know of the system bundle. */
  readonly notes: readonly string[];
  /** A bundle's name and version, or its file if it has no name. */
  label(bundleId: number): string;
}

const EQUINOX = 'org.eclipse.osgi';

/** A JAR in which OSGi finds nothing. It resolves, and offers nothing. */
export function isPlainJar({ revision }: Checked): boolean {
  return revision?.capabilities.length === 0 && revision.requirements.length === 0;
}

export const NOT_A_BUNDLE =
  'Without Bundle-SymbolicName and Export-Package, a JAR resolves but offers nothing to bundles. ' +
  'Add those headers, for example with "bnd wrap".';

function outOfTime(summary: string, revisions: readonly Revision[]): Diagnosis {
  const ids = revisions.map(({ bundleId }) => bundleId);
  const remedy = 'Allow more time with --timeout.';
  return {
    rootCauses: [{ id: 'gave-up', kind: 'gave-up', summary, remedy, direct: ids, blocks: ids, nearMisses: [] }],
    unresolved: ids.map((bundleId) => ({ bundleId, reason: summary, causes: [{ id: 'gave-up', path: [] }] })),
  };
}

function notesOn({ source, java, passedOver }: System, problem: Problem, options: CheckOptions): string[] {
  const notes = passedOver.map(
    ({ file }) => `${file} is a framework too, and counts as an ordinary bundle. To resolve against it, use --system.`,
  );
  if (options.java && !java) notes.push(`--java has no effect, since ${source?.file} describes its own Java.`);
  const needsEquinox = (revision: Revision): boolean =>
    !problem.wirings.has(revision) &&
    revision.requirements.some(({ namespace, name }) => namespace !== Namespace.PACKAGE && name === EQUINOX);
  if (problem.revisions.some(needsEquinox) && !problem.revisions.some(({ symbolicName }) => symbolicName === EQUINOX)) {
    notes.push(`Some bundles require ${EQUINOX}, which is Equinox itself. Add its JAR, or give it with --system.`);
  }
  return notes;
}

function withStates(installed: readonly Installed[], { wirings }: Problem, { unresolved }: Diagnosis): Checked[] {
  const reasons = new Map(unresolved.map(({ bundleId, reason }) => [bundleId, reason]));
  return installed.map((bundle): Checked => {
    if ('rejection' in bundle) return { ...bundle, state: 'REJECTED' };
    const wiring = wirings.get(bundle.revision);
    if (wiring) return { ...bundle, state: 'RESOLVED', wires: wiring.wires };
    const reason = reasons.get(bundle.revision.bundleId) ?? 'It cannot resolve together with those that did.';
    return { ...bundle, state: 'INSTALLED', reason };
  });
}

function labeller(system: System, installed: readonly Installed[]): Outcome['label'] {
  const labels = new Map([[0, labelOf(system.revision)]]);
  for (const bundle of installed) {
    if (!('revision' in bundle)) continue;
    const { revision, source } = bundle;
    labels.set(revision.bundleId, revision.symbolicName === undefined ? source.file : labelOf(revision));
  }
  return (bundleId) => labels.get(bundleId) ?? `bundle ${bundleId}`;
}

/** The wording of failures is loaded only where there is one. */
async function explain(problem: Problem, label: Outcome['label']): Promise<Diagnosis> {
  if (problem.revisions.every((revision) => problem.wirings.has(revision))) return { rootCauses: [], unresolved: [] };
  const { diagnose } = await import('../../kernel/resolver/explain/diagnose');
  return diagnose(problem, ({ bundleId }) => label(bundleId));
}

/** Throws only for misuse: a bundle that cannot be read or installed is part of the outcome. */
export async function check(paths: readonly string[], options: CheckOptions): Promise<Outcome> {
  const given = options.system === undefined ? undefined : await readSource(sourceAt(options.system));
  const inputs: Input[] = [];
  for (const source of findSources(paths)) inputs.push(await readSource(source));
  const system = chooseSystem(inputs, given, options.java);
  const installed = install(inputs, system);
  const others = installed.flatMap((bundle) =>
    'revision' in bundle && bundle.revision.bundleId !== 0 ? [bundle.revision] : [],
  );

  const wirings = new Map([[system.revision, systemWiring(system.revision)]]);
  const before: Problem = {
    revisions: [system.revision, ...others],
    wirings,
    budget: { timeMs: options.timeout * 1000 },
  };
  const start = performance.now();
  const resolution = resolve(before);
  const resolveMs = performance.now() - start;

  const done = resolution.outcome === 'done';
  const problem = done ? { ...before, wirings: new Map([...wirings, ...resolution.wirings]) } : before;
  const label = labeller(system, installed);
  const diagnosis = done
    ? await explain(problem, label)
    : outOfTime(`The resolver found no answer within ${options.timeout} s.`, others);
  const bundles = withStates(installed, problem, diagnosis);
  return { system, bundles, problem, diagnosis, resolveMs, notes: notesOn(system, problem, options), label };
}
