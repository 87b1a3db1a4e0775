import {
  type Bundle,
  type EndpointDescription,
  RemoteConstants,
  SecurityException,
  type ServiceReference,
} from '../../../api';
import { stringsOf } from '../../../api/remote/properties';
import type { EndpointRow, EndpointTraffic } from '../../../contract/endpoints';
import { explain } from '../../services/remote/provider';
import type { RemoteServices } from '../../services/remote/remote-services';
import type { Tally } from '../../services/remote/traffic';

type Row = Omit<EndpointRow, 'total'>;

const serviceIdOf = (reference: ServiceReference | undefined): number | undefined =>
  reference?.getProperty('service.id') as number | undefined;

const trafficOf = ({ calls, errors, totalMs, maxMs, lastError, denied }: Tally): EndpointTraffic => ({
  calls,
  errors,
  meanMs: calls && totalMs / calls,
  maxMs,
  lastError,
  denied,
});

function rowOf(direction: Row['direction'], description: EndpointDescription): Row {
  const properties = Object.entries(description.getProperties());
  return {
    key: `${direction} ${description.getId()}`,
    direction,
    id: description.getId(),
    interfaces: description.getInterfaces(),
    state: 'active',
    methods: [],
    properties: properties.map(([key, value]) => ({ key, value: [value].flat().join(', ') })),
    traffic: [],
  };
}

const problemOf = (error: Error): Pick<Row, 'state' | 'reason'> => ({
  state: error instanceof SecurityException ? 'denied' : 'failed',
  reason: explain(error),
});

function exportRows({ exports, topology }: RemoteServices): Row[] {
  const whose = (reference: ServiceReference): Pick<Row, 'bundleId' | 'serviceId'> => ({
    bundleId: reference.getBundle()?.getBundleId(),
    serviceId: serviceIdOf(reference),
  });
  const live = [...exports.endpoints.values()].map(({ description, reference, methods, traffic }) => ({
    ...rowOf('export', description),
    ...whose(reference),
    methods: [...methods],
    traffic: [...traffic].map(([link, tally]) => ({ link, ...trafficOf(tally) })),
  }));
  const failed = [...exports.registrations].flatMap(({ shared, exception, description, request }) =>
    !shared && exception
      ? { ...whose(request.reference), ...rowOf('export', description), ...problemOf(exception) }
      : [],
  );
  const refused = [...topology.refusals()].map(([reference, reason]): Row => {
    const interfaces = stringsOf(reference.getProperty('objectClass'));
    return {
      key: `export ${serviceIdOf(reference)}`,
      ...whose(reference),
      direction: 'export',
      interfaces,
      state: 'failed',
      reason,
      methods: [],
      properties: [],
      traffic: [],
    };
  });
  return [...refused, ...failed, ...live];
}

function importRows(remote: RemoteServices): Row[] {
  const { imports, peers, topology } = remote;
  const importRow = (description: EndpointDescription, source?: Bundle): Row => ({
    ...rowOf('import', description),
    link: peers.routeTo(description.getId())?.offer.description.getProperty(RemoteConstants.LINK) as string | undefined,
    bundleId: source?.getBundleId() || undefined,
  });
  const described = [...remote.described].flatMap(([bundle, descriptions]) =>
    descriptions.flatMap((description): Row | [] => {
      const row = importRow(description, bundle);
      if (!remote.mayImport(bundle, description))
        return {
          ...row,
          state: 'denied',
          reason: 'The bundle that describes it lacks EndpointPermission to import it.',
        };
      if (topology.hasImported(description.getId())) return [];
      const reason = description.getConfigurationTypes().includes(RemoteConstants.LINK)
        ? 'No linked runtime offers this endpoint.'
        : `No Remote Service Admin imports the configuration type ${description.getConfigurationTypes().join(' or ')}.`;
      return { ...row, state: 'failed', reason };
    }),
  );
  const failed = [...imports.registrations].flatMap(({ shared, exception, description, owner }) =>
    !shared && exception ? { ...importRow(description, owner), ...problemOf(exception) } : [],
  );
  const live = [...imports.proxies.values()].map(({ description, reference, route, traffic }): Row => {
    const users = [...traffic]
      .filter(([bundle]) => bundle.getState() !== 'UNINSTALLED')
      .map(([bundle, tally]) => ({
        ...trafficOf(tally),
        bundleId: bundle.getBundleId(),
        // A grant ends the denial, without waiting for the next call.
        denied: tally.denied && !remote.mayImport(bundle, route.offer.description),
      }));
    const refused = users.find(({ denied }) => denied);
    return {
      ...importRow(description),
      ...(refused && { state: 'denied', reason: refused.lastError }),
      serviceId: serviceIdOf(reference),
      methods: [...route.offer.methods],
      traffic: users,
    };
  });
  const isUndescribed = ({ key }: Row): boolean => !described.some((row) => row.key === key && !row.link);
  return [...described, ...failed.filter(isUndescribed), ...live];
}

function totalOf(all: readonly EndpointTraffic[]): EndpointRow['total'] {
  const sum = (of: (each: EndpointTraffic) => number): number => all.reduce((total, each) => total + of(each), 0);
  const calls = sum((each) => each.calls);
  return {
    calls,
    errors: sum((each) => each.errors),
    meanMs: calls && sum((each) => each.meanMs * each.calls) / calls,
  };
}

/** Of rows with one key the last counts, so a live endpoint hides a failed try at it. */
export function endpointRows(remote: RemoteServices): EndpointRow[] {
  const rows = new Map([...exportRows(remote), ...importRows(remote)].map((row) => [row.key, row]));
  return [...rows.values()]
    .map((row) => ({ ...row, total: totalOf(row.traffic) }))
    .sort((a, b) => (a.key < b.key ? -1 : 1));
}
