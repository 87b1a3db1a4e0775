// What bundles hold of Deployment Admin, with its permission checks.
import {
  type Bundle,
  type BundleInfo,
  type BundleInput,
  type DeploymentAdmin,
  DeploymentAdminPermission,
  type DeploymentPackage,
  type Headers,
  IllegalArgumentException,
  IllegalStateException,
  type ResourceProcessor,
  type ServiceReference,
  Version,
} from '../../../api';
import type { DeploymentSubject } from '../../../api/permissions/subjects';
import { sealClass } from '../../../api/seal';
import type { ServiceHost } from '../host';

/** One version of a package, as the runtime knows it. */
export interface PackageView {
  readonly name: string;
  readonly version: string;
  readonly stale: boolean;
  /** With the signers that are trusted now. */
  readonly subject: DeploymentSubject;
  readonly icon: string | undefined;
  readonly paths: readonly string[];
  readonly bundles: readonly { readonly symbolicName: string; readonly version: string }[];
  /** The main section's, or a resource's. */
  headers(path?: string): Headers | undefined;
  bundle(symbolicName: string): Bundle | undefined;
  processor(path: string): ServiceReference<ResourceProcessor> | undefined;
  uninstall(forced: boolean): Promise<void>;
}

export interface Deployments {
  /** Checks the caller's permission once it knows which package it is. */
  install(input: BundleInput): Promise<PackageView>;
  installed(): PackageView[];
  /** The package that is being deployed, if any. */
  active(): { readonly subject: DeploymentSubject; cancel(): boolean } | undefined;
}

export function frozen<T extends object>(object: T): T {
  for (const member of Object.values(object)) Object.freeze(member);
  return Object.freeze(object);
}

export function assertNotStale({ stale, name, version }: PackageView): void {
  if (!stale) return;
  throw new IllegalStateException(`The deployment package "${name}" ${version} is stale.`, {
    remedy: 'Ask Deployment Admin for the one that is installed now.',
  });
}

class PackageFacade implements DeploymentPackage {
  readonly #host: ServiceHost;
  readonly #view: PackageView;

  constructor(host: ServiceHost, view: PackageView) {
    this.#host = host;
    this.#view = view;
    Object.freeze(this);
  }

  isStale(): boolean {
    return this.#view.stale;
  }

  getName(): string {
    return this.#view.name;
  }

  getDisplayName(): string | undefined {
    return this.#view.headers()?.get('DeploymentPackage-Name');
  }

  getVersion(): Version {
    return Version.parse(this.#view.version);
  }

  getIcon(): string | undefined {
    return this.#view.icon;
  }

  getBundleInfos(): BundleInfo[] {
    return this.#checked('metadata').bundles.map(({ symbolicName, version }) =>
      frozen({ getSymbolicName: () => symbolicName, getVersion: () => Version.parse(version) }),
    );
  }

  getBundle(symbolicName: string): Bundle | undefined {
    return this.#active('metadata').bundle(symbolicName);
  }

  getResources(): string[] {
    return [...this.#checked('metadata').paths];
  }

  getResourceProcessor(resource: string): ServiceReference<ResourceProcessor> | undefined {
    return this.#active('metadata').processor(resource);
  }

  getHeader(header: string): string | undefined {
    return this.#checked('metadata').headers()?.get(String(header));
  }

  getResourceHeader(resource: string, header: string): string | undefined {
    return this.#checked('metadata').headers(String(resource))?.get(String(header));
  }

  async uninstall(): Promise<void> {
    await this.#active('uninstall').uninstall(false);
  }

  async uninstallForced(): Promise<boolean> {
    await this.#active('uninstall_forced').uninstall(true);
    return true;
  }

  equals(other: unknown): boolean {
    return typeof other === 'object' && other !== null && #view in other && String(other) === String(this);
  }

  toString(): string {
    return `${this.#view.name} ${this.#view.version}`;
  }

  #checked(action: string): PackageView {
    // The absent side of a session has nothing to hide, and no filter would name it.
    if (this.#view.name !== '') this.#host.check(new DeploymentAdminPermission(this.#view.subject, action));
    return this.#view;
  }

  #active(action: string): PackageView {
    assertNotStale(this.#checked(action));
    return this.#view;
  }
}
sealClass(PackageFacade);

/** Gives the one DeploymentPackage of each view. */
export function packageFacades(host: ServiceHost): (view: PackageView) => DeploymentPackage {
  const facades = new WeakMap<PackageView, DeploymentPackage>();
  return (view) => {
    const facade = facades.get(view) ?? new PackageFacade(host, view);
    facades.set(view, facade);
    return facade;
  };
}

export function createAdmin(
  host: ServiceHost,
  deployments: Deployments,
  facadeOf: (view: PackageView) => DeploymentPackage,
): DeploymentAdmin {
  const toList = ({ subject }: PackageView): DeploymentAdminPermission =>
    new DeploymentAdminPermission(subject, 'list');
  return frozen<DeploymentAdmin>({
    async installDeploymentPackage(input) {
      if (!input) throw new IllegalArgumentException('A deployment needs the bytes of a package.');
      return facadeOf(await deployments.install(input));
    },
    listDeploymentPackages: () =>
      deployments
        .installed()
        .filter((view) => host.allows(toList(view)))
        .map(facadeOf),
    getDeploymentPackage(wanted) {
      if (!wanted && wanted !== '') throw new IllegalArgumentException("Give a package's name, or a bundle.");
      const isWanted = (view: PackageView): boolean =>
        typeof wanted === 'string'
          ? view.name === wanted
          : view.bundles.some(({ symbolicName }) => view.bundle(symbolicName) === wanted);
      const view = deployments.installed().find(isWanted);
      if (view) host.check(toList(view));
      return view && facadeOf(view);
    },
    cancel() {
      const active = deployments.active();
      if (active) host.check(new DeploymentAdminPermission(active.subject, 'cancel'));
      return host.privileged(() => active?.cancel() ?? false);
    },
  });
}
