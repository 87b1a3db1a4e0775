import {
  AdminPermission,
  type BundleSubject,
  CapabilityPermission,
  FilePermission,
  PackagePermission,
  type Permission,
  PermissionCollection,
  PropertyPermission,
} from '../../../api';
import type { Holder } from './grants';

const COMMON = new PermissionCollection([
  new PropertyPermission('org.osgi.framework.*', 'read'),
  new PackagePermission('mortise', 'import'),
  new PackagePermission('java.*', 'import'),
  new CapabilityPermission('osgi.ee', 'require'),
  new CapabilityPermission('osgi.native', 'require'),
]);

type Owner = Holder & { readonly subject: BundleSubject; readonly borrowedFolders: readonly string[] };

function ownFiles({ dataFolder, borrowedFolders }: Owner): PermissionCollection {
  const names = [dataFolder ?? [], borrowedFolders].flat().flatMap((folder) => [folder, `${folder}/-`]);
  return new PermissionCollection(names.map((name) => new FilePermission(name, 'read,write,delete,readlink')));
}

/** What a bundle may do whatever the policy and its local permissions say (Core 50.3.1). */
export function impliedPermissions(holder: Owner): (permission: Permission) => boolean {
  let files: PermissionCollection | undefined;
  let itself: Permission | undefined;
  return (permission) => {
    if (permission instanceof FilePermission) return (files ??= ownFiles(holder)).implies(permission);
    if (!(permission instanceof AdminPermission)) return COMMON.implies(permission);
    itself ??= new AdminPermission(`(id=${holder.subject.id})`, 'class,context,metadata,resource');
    return itself.implies(permission);
  };
}
