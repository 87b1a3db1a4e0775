import { RegionDigraph, RegionFilter } from '../../../../src';
import { bundleJar, startFramework } from '../../../support/framework';

export const KERNEL = 'org.eclipse.equinox.region.kernel';
export const BUNDLE = RegionFilter.VISIBLE_BUNDLE_NAMESPACE;
export const PACKAGE = RegionFilter.VISIBLE_PACKAGE_NAMESPACE;
export const everything = new RegionFilter({ [RegionFilter.VISIBLE_ALL_NAMESPACE]: ['(|(a=*)(!(a=*)))'] });

/** A framework in which regions are named by strings, and made when first named. */
export async function startRegions(properties = {}) {
  const f = await startFramework(properties);
  const digraph = () => f.context.getService(f.context.getServiceReference(RegionDigraph)!)!;
  const region = (name: string) => digraph().getRegion(name) ?? digraph().createRegion(name);
  const put = (where: string, name: string, headers = {}, files = {}) =>
    region(where).installBundle(`test:${name}`, bundleJar(name, headers, files));
  return {
    f,
    digraph,
    region,
    put,
    connect: (tail: string, head: string, policy?: Record<string, string[]>) =>
      digraph().replaceConnection(region(tail), policy ? new RegionFilter(policy) : everything, region(head)),
    async contextIn(where: string, name: string, headers = {}) {
      const bundle = await put(where, name, headers);
      await bundle.start();
      return bundle.getBundleContext()!;
    },
  };
}

export const names = (bundles) => bundles.map((bundle) => bundle.getSymbolicName());
export const ofType = (type: string) => ({ name: 'BundleException', type });

export function thrown(code: () => unknown) {
  try {
    code();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}
