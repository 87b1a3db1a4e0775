/** The properties of remote services (Compendium 100 and 122). */
export const RemoteConstants = Object.freeze({
  REMOTE_CONFIGS_SUPPORTED: 'remote.configs.supported',
  REMOTE_INTENTS_SUPPORTED: 'remote.intents.supported',
  SERVICE_EXPORTED_CONFIGS: 'service.exported.configs',
  SERVICE_EXPORTED_INTENTS: 'service.exported.intents',
  SERVICE_EXPORTED_INTENTS_EXTRA: 'service.exported.intents.extra',
  SERVICE_EXPORTED_INTERFACES: 'service.exported.interfaces',
  SERVICE_IMPORTED: 'service.imported',
  SERVICE_IMPORTED_CONFIGS: 'service.imported.configs',
  SERVICE_INTENTS: 'service.intents',
  ENDPOINT_ID: 'endpoint.id',
  ENDPOINT_SERVICE_ID: 'endpoint.service.id',
  ENDPOINT_FRAMEWORK_UUID: 'endpoint.framework.uuid',
  /** Followed by a package's name. */
  ENDPOINT_PACKAGE_VERSION_: 'endpoint.package.version.',
  ENDPOINT_LISTENER_SCOPE: 'endpoint.listener.scope',
  /** How many milliseconds a call may take. */
  TIMEOUT: 'osgi.basic.timeout',
  /** Mortise's configuration type. As a property of an import, it names the link that the endpoint came by. */
  LINK: 'mortise.link',
} as const);
