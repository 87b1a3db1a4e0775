import { buildRevision } from '../../../../src/main/kernel/module/build-revision';
import { HeaderMap } from '../../../../src/main/kernel/module/headers';
import { parseManifest } from '../../../../src/main/kernel/module/manifest';
import { labelOf, type Revision } from '../../../../src/main/kernel/module/revision';
import type { Wiring } from '../../../../src/main/kernel/module/wiring';
import { diagnose, formatDiagnosis, type Problem, resolve } from '../../../../src/main/kernel/resolver';

const HEADERS = {
  exports: 'Export-Package',
  imports: 'Import-Package',
  dynamic: 'DynamicImport-Package',
  requires: 'Require-Bundle',
  host: 'Fragment-Host',
  provides: 'Provide-Capability',
  needs: 'Require-Capability',
  environment: 'Bundle-RequiredExecutionEnvironment',
};
export type Spec = Partial<Record<keyof typeof HEADERS, string>>;

export const short = (revision: Revision) => labelOf(revision).replace(/(\.0){1,2}$/, '');

/** Installed revisions and their wirings, as a framework would keep them. */
export class World {
  revisions: Revision[] = [];
  wirings = new Map<Revision, Wiring>();
  private nextId = 0;

  constructor() {
    const system = this.add('system', {
      exports: 'java.util,org.osgi.framework',
      provides: 'osgi.ee;osgi.ee=JavaSE;version:List<Version>="1.7,1.8,11,17"',
    });
    this.wirings.set(system, { revision: system, capabilities: system.capabilities, wires: [], fragments: [] });
  }

  /** `identity` is a Bundle-SymbolicName, and perhaps a version after a space. */
  add(identity: string, spec: Spec = {}) {
    const [name, version = '1'] = identity.split(' ');
    const given = Object.entries(spec).filter(([, value]) => value);
    return this.install(
      new HeaderMap([
        ['Bundle-ManifestVersion', '2'],
        ['Bundle-SymbolicName', name!],
        ['Bundle-Version', version],
        ...given.map(([key, value]) => [HEADERS[key as keyof Spec], value] as const),
      ]),
    );
  }

  addAll(bundles: { manifest: string }[]) {
    for (const { manifest } of bundles) this.install(parseManifest(Buffer.from(manifest)).main);
    return this;
  }

  /** Leaves its wiring, as for a revision that is still in use. */
  uninstall(revision: Revision) {
    this.revisions = this.revisions.filter((other) => other !== revision);
  }

  problem(extra: Partial<Problem> = {}): Problem {
    return { revisions: this.revisions, wirings: this.wirings, ...extra };
  }

  resolve(extra: Partial<Problem> = {}) {
    const resolution = resolve(this.problem({ budget: { timeMs: 50_000 }, ...extra }));
    if (resolution.outcome !== 'done') throw new Error(resolution.message);
    this.wirings = new Map([...this.wirings, ...resolution.wirings]);
    return [...resolution.wirings.keys()].map(short);
  }

  wires(revision: Revision) {
    return this.wirings
      .get(revision)
      ?.wires.map(({ capability, provider }) => `${capability.names[0]} <- ${short(provider)}`);
  }

  diagnose(extra: Partial<Problem> = {}) {
    this.resolve(extra);
    return diagnose(this.problem({ budget: { timeMs: 50_000, explainMs: 50_000 }, ...extra }), short);
  }

  readonly label = (id: number) =>
    short([...this.revisions, ...this.wirings.keys()].find(({ bundleId }) => bundleId === id)!);

  text(options?: Parameters<typeof formatDiagnosis>[2], extra: Partial<Problem> = {}) {
    return formatDiagnosis(this.diagnose(extra), this.label, options);
  }

  private install(headers: HeaderMap) {
    const id = this.nextId++;
    const revision = buildRevision(id, headers, id === 0 ? ['system.bundle'] : []);
    this.revisions.push(revision);
    return revision;
  }
}
