export { createPermission, PERMISSION_TYPES, type PermissionType } from './catalogue';
export { PermissionCollection } from './collection';
export {
  ConfigurationPermission,
  EndpointPermission,
  TopicPermission,
  UserAdminPermission,
  WirePermission,
} from './compendium';
export {
  type AccessDecision,
  type ConditionalPermissionFields,
  ConditionalPermissionInfo,
} from './conditional-permission-info';
export { CustomPermission } from './custom';
export { DeploymentAdminPermission, DeploymentCustomizerPermission } from './deployment';
export { describePermission, type PermissionDescription, type PermissionRisk } from './describe';
export { FilePermission, type FileSubject } from './file';
export {
  AdaptPermission,
  AdminPermission,
  BundlePermission,
  CapabilityPermission,
  PackagePermission,
  ServicePermission,
} from './framework';
export { ConditionInfo, PermissionInfo } from './infos';
export { MonitorPermission } from './monitor';
export { AllPermission, Permission, smallestGrant, UnresolvedPermission } from './permission';
export { PropertyPermission } from './property';
export { matchDistinguishedNameChain } from './signer-chain';
export { SocketPermission, type SocketSubject } from './socket';
export type {
  AdaptSubject,
  BundleSubject,
  CapabilitySubject,
  DeploymentSubject,
  EndpointSubject,
  PackageSubject,
  ServiceSubject,
  SignerChains,
} from './subjects';
