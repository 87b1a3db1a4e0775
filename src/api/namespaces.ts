/** The namespaces of capabilities and requirements that the framework knows (Core 8). */
export const Namespace = Object.freeze({
  PACKAGE: 'osgi.wiring.package',
  BUNDLE: 'osgi.wiring.bundle',
  HOST: 'osgi.wiring.host',
  IDENTITY: 'osgi.identity',
  EXECUTION_ENVIRONMENT: 'osgi.ee',
  NATIVE: 'osgi.native',
  SERVICE: 'osgi.service',
} as const);
