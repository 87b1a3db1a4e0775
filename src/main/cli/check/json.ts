import type { Wire } from '../../kernel/module/wiring';
import type { RootCause } from '../../kernel/resolver';
import { type Checked, isPlainJar, NOT_A_BUNDLE, type Outcome } from './check';

interface WireJson {
  namespace: string;
  name: string;
  provider: string;
  providerId: number;
}

interface BundleJson {
  file: string;
  state: Checked['state'];
  path: string;
  id?: number;
  symbolicName?: string;
  version?: string;
  reason?: string;
  warnings?: string[];
  wires?: WireJson[];
}

interface CauseJson extends Pick<RootCause, 'summary' | 'kind' | 'remedy' | 'nearMisses' | 'conflict'> {
  blocks: string[];
  blockedIds: number[];
  directIds: number[];
}

/** What `check --json` prints, which is a promise to programs. */
interface CheckJson {
  resolveMs: number;
  system: { symbolicName?: string; version: string; path?: string; java?: string; notes: readonly string[] };
  bundles: BundleJson[];
  rootCauses: CauseJson[];
}

type FileOf = (bundleId: number) => string;

function wiresOf(wires: readonly Wire[], fileOf: FileOf): WireJson[] {
  const distinct = new Map<string, WireJson>();
  for (const { capability, provider } of wires) {
    const { namespace, names } = capability;
    const name = names[0] ?? '';
    const providerId = provider.bundleId;
    distinct.set(`${providerId} ${namespace} ${name}`, { namespace, name, provider: fileOf(providerId), providerId });
  }
  return [...distinct.values()];
}

function reasonOf(bundle: Checked): string | undefined {
  if (bundle.state !== 'REJECTED') return bundle.state === 'INSTALLED' ? bundle.reason : undefined;
  const { problem, remedy } = bundle.rejection;
  return [`${bundle.source.file}:`, problem, remedy].filter(Boolean).join(' ');
}

function rowOf(bundle: Checked, fileOf: FileOf): BundleJson {
  const { source, state, revision } = bundle;
  const warnings = [
    ...(isPlainJar(bundle) ? [`It is not a bundle. ${NOT_A_BUNDLE}`] : []),
    ...(revision?.warnings ?? []),
  ];
  return {
    file: source.file,
    state,
    path: source.path,
    id: revision?.bundleId,
    symbolicName: revision?.symbolicName,
    version: revision?.version.toString(),
    reason: reasonOf(bundle),
    warnings: warnings.length > 0 ? warnings : undefined,
    wires: state === 'RESOLVED' ? wiresOf(bundle.wires, fileOf) : undefined,
  };
}

/** Files are base names, which may coincide, so each has a bundle id beside it. */
export function toJson({ system, bundles, diagnosis, resolveMs, notes }: Outcome): string {
  const files = new Map(bundles.map(({ revision, source }) => [revision?.bundleId, source.file])).set(0, 'system');
  const fileOf: FileOf = (bundleId) => files.get(bundleId) ?? '';
  const { symbolicName, version } = system.revision;
  return JSON.stringify({
    resolveMs: Math.round(resolveMs * 100) / 100,
    system: { symbolicName, version: version.toString(), path: system.source?.path, java: system.java, notes },
    bundles: bundles.map((bundle) => rowOf(bundle, fileOf)),
    rootCauses: diagnosis.rootCauses.map(({ summary, blocks, kind, remedy, direct, nearMisses, conflict }) => ({
      summary,
      blocks: blocks.map(fileOf),
      kind,
      remedy,
      blockedIds: blocks,
      directIds: direct,
      nearMisses,
      conflict,
    })),
  } satisfies CheckJson);
}
