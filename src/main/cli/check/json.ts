import type { Wire } from '../../kernel/module/wiring';
import { type Checked, isPlainJar, NOT_A_BUNDLE, type Outcome } from './check';

type FileOf = (bundleId: number) => string | undefined;

function wiresOf(wires: readonly Wire[], fileOf: FileOf): object[] {
  const distinct = new Map<string, object>();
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

function rowOf(bundle: Checked, fileOf: FileOf): object {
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
  const fileOf: FileOf = (bundleId) => files.get(bundleId);
  const { symbolicName, version } = system.revision;
  return JSON.stringify({
    resolveMs: Math.round(resolveMs * 100) / 100,
    system: { symbolicName, version, path: system.source?.path, java: system.java, notes },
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
  });
}
