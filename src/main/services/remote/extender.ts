import { type Bundle, type BundleEntry, BundleTracker, type EndpointDescription, MortiseError } from '../../../api';
import { messageOf } from '../../../api/errors';
import type { ServiceHost } from '../host';
import { readDescriptions } from './xml';

const HEADER = 'Remote-Service';

/** The header's paths, without their parameters. */
function pathsOf(header: string): string[] {
  const parts = header.match(/(?:"[^"]*"|[^,;"])+/g) ?? [];
  return parts
    .map((part) => part.trim())
    .filter((part) => part !== '' && !/^[^"]*=/.test(part))
    .map((part) => part.replace(/^"|"$/g, ''));
}

function entriesAt(bundle: Bundle, path: string): BundleEntry[] {
  const slash = path.lastIndexOf('/') + 1;
  const found = bundle.findEntries(path.slice(0, slash) || '/', path.slice(slash) || '*.xml', false);
  return found.filter((entry) => !entry.path.endsWith('/'));
}

function describedBy(host: ServiceHost, bundle: Bundle, header: string): EndpointDescription[] {
  const skip = (problem: string): never[] => {
    host.report(bundle, new MortiseError(problem, { remedy: `Mend it, or take it out of the ${HEADER} header.` }));
    return [];
  };
  return pathsOf(header).flatMap((path) => {
    const entries = entriesAt(bundle, path);
    if (entries.length === 0) return skip(`${HEADER} names ${path}, but the bundle has no such file.`);
    return entries.flatMap((entry) => {
      try {
        return readDescriptions(entry.text());
      } catch (error) {
        return skip(`The endpoints in ${entry.path} were skipped. ${messageOf(error)}`);
      }
    });
  });
}

/** Reads the endpoint descriptions of started bundles. `changed` gets none once the bundle stops. */
export function trackDescriptions(
  host: ServiceHost,
  changed: (bundle: Bundle, descriptions: EndpointDescription[]) => void,
): void {
  new BundleTracker(host.context, ['ACTIVE'], {
    addingBundle(bundle) {
      const header = bundle.getHeaders('').get(HEADER);
      if (header === undefined) return undefined;
      changed(bundle, describedBy(host, bundle, header));
      return bundle;
    },
    removedBundle: (bundle) => changed(bundle, []),
  }).open();
}
