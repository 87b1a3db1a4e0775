// Deployment Admin (Compendium 114). Where Java gives null, this gives undefined.
import type { Bundle, BundleInput } from '../bundle';
import { type ErrorDetails, MortiseError, nameError } from '../errors';
import { serviceKey, type ServiceReference } from '../service';
import type { Version } from '../version';

export const DeploymentConstants = Object.freeze({
  TOPIC_INSTALL: 'org/osgi/service/deployment/INSTALL',
  TOPIC_UNINSTALL: 'org/osgi/service/deployment/UNINSTALL',
  TOPIC_COMPLETE: 'org/osgi/service/deployment/COMPLETE',
  EVENT_DEPLOYMENTPACKAGE_NAME: 'deploymentpackage.name',
  EVENT_DEPLOYMENTPACKAGE_READABLENAME: 'deploymentpackage.readablename',
  EVENT_DEPLOYMENTPACKAGE_CURRENTVERSION: 'deploymentpackage.currentversion',
  EVENT_DEPLOYMENTPACKAGE_NEXTVERSION: 'deploymentpackage.nextversion',
  EVENT_SUCCESSFUL: 'successful',
} as const);

export class DeploymentException extends MortiseError {
  static readonly CODE_CANCELLED = 401;
  static readonly CODE_NOT_A_JAR = 404;
  static readonly CODE_ORDER_ERROR = 450;
  static readonly CODE_MISSING_HEADER = 451;
  static readonly CODE_BAD_HEADER = 452;
  static readonly CODE_MISSING_FIXPACK_TARGET = 453;
  static readonly CODE_MISSING_BUNDLE = 454;
  static readonly CODE_MISSING_RESOURCE = 455;
  static readonly CODE_SIGNING_ERROR = 456;
  static readonly CODE_BUNDLE_NAME_ERROR = 457;
  static readonly CODE_FOREIGN_CUSTOMIZER = 458;
  static readonly CODE_BUNDLE_SHARING_VIOLATION = 460;
  static readonly CODE_RESOURCE_SHARING_VIOLATION = 461;
  static readonly CODE_COMMIT_ERROR = 462;
  static readonly CODE_OTHER_ERROR = 463;
  static readonly CODE_PROCESSOR_NOT_FOUND = 464;
  static readonly CODE_TIMEOUT = 465;

  constructor(
    readonly code: number,
    message: string,
    details?: ErrorDetails,
  ) {
    super(message, details);
  }
}
nameError(DeploymentException, 'DeploymentException');

export class ResourceProcessorException extends MortiseError {
  static readonly CODE_PREPARE = 1;
  static readonly CODE_RESOURCE_SHARING_VIOLATION = 461;
  static readonly CODE_OTHER_ERROR = 463;

  constructor(
    readonly code: number,
    message: string,
    details?: ErrorDetails,
  ) {
    super(message, details);
  }
}
nameError(ResourceProcessorException, 'ResourceProcessorException');

export interface BundleInfo {
  getSymbolicName(): string;
  getVersion(): Version;
}

/** One version of a package. All but its name, version and display name take the `metadata` action to read. */
export interface DeploymentPackage {
  /** True once it is uninstalled or replaced. `getBundle`, `getResourceProcessor` and both uninstalls then throw. */
  isStale(): boolean;
  getName(): string;
  getDisplayName(): string | undefined;
  getVersion(): Version;
  getBundleInfos(): BundleInfo[];
  /** A `data:` URL of the copy that was made when the package was deployed. */
  getIcon(): string | undefined;
  getBundle(symbolicName: string): Bundle | undefined;
  /** The paths of its bundles and other resources, in the archive's order. */
  getResources(): string[];
  getResourceProcessor(resource: string): ServiceReference<ResourceProcessor> | undefined;
  /** Localized. Names are compared without regard to case. */
  getHeader(header: string): string | undefined;
  getResourceHeader(resource: string, header: string): string | undefined;
  uninstall(): Promise<void>;
  /** Carries on where a resource processor is absent or fails. */
  uninstallForced(): Promise<boolean>;
  /** Whether the other has the same name and version. */
  equals(other: unknown): boolean;
}

export interface DeploymentAdmin {
  /** Installs, updates or downgrades, and settles once that is durable. The same version changes nothing. */
  installDeploymentPackage(input: BundleInput): Promise<DeploymentPackage>;
  /** Those that the caller may list. */
  listDeploymentPackages(): DeploymentPackage[];
  /** By its name, or by a bundle that it owns. */
  getDeploymentPackage(nameOrBundle: string | Bundle): DeploymentPackage | undefined;
  /** False if no deployment is running, or if it has been committed. */
  cancel(): boolean;
}
export const DeploymentAdmin = serviceKey<DeploymentAdmin>('org.osgi.service.deploymentadmin.DeploymentAdmin');

/** The side that a first install or an uninstall lacks is a stale package with an empty name and version 0.0.0. */
export interface DeploymentSession {
  /** What was installed when the session began. */
  getTargetDeploymentPackage(): DeploymentPackage;
  /** What is being installed. */
  getSourceDeploymentPackage(): DeploymentPackage;
  /** The private folder of a bundle of the package, which its customizer may use until the session ends. */
  getDataFile(bundle: Bundle): string;
}

/**
 * Register it with a `service.pid`. Each method may be asynchronous. Nothing may take effect before `commit`.
 * If the runtime dies before `commit` has returned, the session is played again after the next boot.
 */
export interface ResourceProcessor {
  begin(session: DeploymentSession): unknown;
  process(name: string, content: Uint8Array): unknown;
  dropped(resource: string): unknown;
  dropAllResources(): unknown;
  prepare(): unknown;
  commit(): unknown;
  rollback(): unknown;
  /** Asks the call in progress to return soon. */
  cancel?(): unknown;
}
export const ResourceProcessor = serviceKey<ResourceProcessor>(
  'org.osgi.service.deploymentadmin.spi.ResourceProcessor',
);
