import { BundleCollisionHook, BundleException, Namespace } from '../../../api';
import { isJavaBundle } from '../content';
import type { Artifact } from '../content/artifact';
import type { Kernel } from '../kernel';
import { buildRevision } from '../module/build-revision';
import { labelOf, type Revision, SYSTEM_BUNDLE_ALIAS } from '../module/revision';
import { credentialsOf } from '../security/credentials';
import { fileNameOf } from './locations';
import type { BundleRecord, Generation } from './record';

/** A bundle from before OSGi R4 has no symbolic name, but one of the others. */
const BUNDLE_HEADERS = [
  'Bundle-SymbolicName',
  'Bundle-ManifestVersion',
  'Bundle-Activator',
  'Export-Package',
  'Import-Package',
];

/** An artifact is looked at when it is staged, for each plan and at its install, each time under a new revision. */
const parsed = new WeakMap<Artifact, Revision>();

function copyOf(original: Revision, bundleId: number): Revision {
  const revision = { ...original, bundleId };
  revision.capabilities = original.capabilities.map((capability) => ({ ...capability, revision }));
  revision.requirements = original.requirements.map((requirement) => ({ ...requirement, revision }));
  return revision;
}

/** Validates an artifact's headers. `name` is the file's, for the message. */
function revisionOf(id: number, artifact: Artifact, name: string): Revision {
  const known = parsed.get(artifact);
  if (known) return copyOf(known, id);
  const { headers } = artifact;
  if (headers.get('DeploymentPackage-SymbolicName') && !headers.get('Bundle-SymbolicName')) {
    throw new BundleException('MANIFEST_ERROR', `${name} is a deployment package, and not a bundle.`, {
      remedy: 'Deploy it on the Deployments page, or with "dp install".',
    });
  }
  if (BUNDLE_HEADERS.every((header) => headers.get(header) === undefined)) {
    throw new BundleException(
      'MANIFEST_ERROR',
      `${name} is not an OSGi bundle: its manifest has no Bundle-SymbolicName.`,
      {
        remedy:
          'Use the OSGi build of this library, or add Bundle-ManifestVersion: 2 and a Bundle-SymbolicName to its manifest.',
      },
    );
  }
  try {
    const revision = buildRevision(id, headers);
    parsed.set(artifact, revision);
    return revision;
  } catch (error) {
    if (!(error instanceof BundleException)) throw error;
    throw new BundleException(error.type, `${name}: ${error.message}`, { remedy: error.remedy, cause: error });
  }
}

/** The generation that `record` would have with this artifact. Its content is pinned until it is stored. */
export function candidateGeneration(
  kernel: Kernel,
  record: BundleRecord,
  artifact: Artifact,
  name: string,
): Generation {
  const { form, headers, content, origin } = artifact;
  const generation = kernel.table.createGeneration(record, revisionOf(record.id, artifact, name), {
    form,
    java: isJavaBundle(headers, content),
    credentials: credentialsOf(artifact, name),
    path: 'path' in origin ? origin.path : undefined,
  });
  generation.pin(content);
  return generation;
}

/** A bundle that is not installed: for an install hook to look at, or a preview to resolve. */
export function candidateRecord(
  kernel: Kernel,
  id: number,
  location: string,
  artifact: Artifact,
  name: string,
): BundleRecord {
  const settings = { startLevel: kernel.startLevels.initial, autostart: 'stopped' } as const;
  const record = kernel.table.createRecord(id, location, settings, kernel.host.now());
  record.generation = candidateGeneration(kernel, record, artifact, name);
  return record;
}

/** Whether it is a fragment that could attach to the system bundle, by whatever name. */
export function isExtension({ system }: Kernel, { revision }: Generation): boolean {
  const hosts = revision.requirements.filter(({ namespace }) => namespace === Namespace.HOST);
  return hosts.some(({ name }) => name === SYSTEM_BUNDLE_ALIAS || name === system.revision.symbolicName);
}

const sameIdentity = (a: Revision, b: Revision): boolean =>
  a.symbolicName !== undefined && a.symbolicName === b.symbolicName && a.version.equals(b.version);

/** Refuses a second bundle of one name and version, as `org.osgi.framework.bsnversion` says (Core 3.6.2). */
export function checkCollisions(
  kernel: Kernel,
  { revision, name }: { revision: Revision; name: string },
  operation: 'INSTALLING' | 'UPDATING',
  target: BundleRecord,
  among: readonly BundleRecord[] = kernel.table.named(revision.symbolicName),
): void {
  const { bsnVersion } = kernel.configuration;
  const twins = among.filter((other) => other.id !== revision.bundleId && sameIdentity(revision, other.revision));
  if (bsnVersion === 'multiple' || twins.length === 0) return;
  const [twin] =
    bsnVersion === 'single'
      ? twins
      : kernel.hooks.shrink(
          BundleCollisionHook,
          twins,
          ({ bundle }) => bundle,
          (hook, collisions) => hook.filterCollisions(operation, target.bundle, collisions),
        );
  if (!twin) return;
  const where = kernel.table.has(twin) ? `installed already, as bundle ${twin.id}` : 'in this batch twice';
  throw new BundleException(
    'DUPLICATE_BUNDLE_ERROR',
    `${name}: ${labelOf(revision)} is ${where}, from ${fileNameOf(twin.location)}.`,
    {
      remedy: 'Update that bundle instead, or give this one another Bundle-Version.',
    },
  );
}
