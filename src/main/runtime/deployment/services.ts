import { type Bundle, DeploymentAdmin, ResourceProcessor } from '../../../api';
import { readInput } from '../../kernel/content';
import { createAdmin, type Deployments } from '../../services/deployment/facades';
import { asRefusal, refusal } from '../../services/deployment/failures';
import { itemProcessor } from '../../services/deployment/item-processor';
import type { Deployer } from './deployer';
import { readPackage } from './read-package';

const INERT = Object.freeze({}) as ResourceProcessor;

/** Registers Deployment Admin and the built-in resource processors. */
export function registerServices(deployer: Deployer): void {
  const { services: host, kernel, formats, owners } = deployer.site;
  const deployments: Deployments = {
    async install(input) {
      // Taken now, while the caller's code is still on the stack.
      const chain = kernel.security.captureChain();
      const bytes = await readInput(input).catch((error: unknown) => Promise.reject(asRefusal(error)));
      const { version, error } = await deployer.install(await readPackage(bytes), { chain });
      if (error || !version) throw error ?? refusal('OTHER_ERROR', 'The package is no longer installed.');
      return version;
    },
    installed: () => [...deployer.installed.values()],
    active: () => [...deployer.jobs].find(({ row }) => row.state !== 'queued'),
  };
  host.context.registerService(DeploymentAdmin, createAdmin(host, deployments, deployer.facadeOf), {
    'service.pid': DeploymentAdmin,
  });
  for (const [pid, format] of formats) {
    const processor = itemProcessor(format, owners);
    // Only the framework gets the processor itself: a bundle that called it would act with no permission checked.
    const factory = { getService: (user: Bundle) => (user.getBundleId() === 0 ? processor : INERT) };
    host.context.registerServiceFactory(ResourceProcessor, factory, { 'service.pid': pid });
  }
}
