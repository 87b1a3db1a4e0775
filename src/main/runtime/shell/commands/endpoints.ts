import type { EndpointRow } from '../../../../contract/endpoints';
import { defineCommands } from '../command';
import { table } from '../text';

function cellsOf({ direction, interfaces, state, link, bundleId, total }: EndpointRow): (string | number)[] {
  const { calls, errors, meanMs } = total;
  const source = link ?? (bundleId === undefined ? '' : `bundle ${bundleId}`);
  return [direction, interfaces.join(', '), source, state, calls, errors, Number(meanMs.toFixed(2))];
}

export const commands = defineCommands([
  {
    name: 'endpoints',
    summary: 'List the exported and imported services, with their calls and failures',
    async run({ call }) {
      const { endpoints } = await call('endpoints.list', {});
      if (endpoints.length === 0)
        return { text: 'No endpoints. A service is exported if it has service.exported.interfaces.', json: endpoints };
      const list = table([
        ['Direction', 'Interfaces', 'From', 'State', 'Calls', 'Errors', 'Mean ms'],
        ...endpoints.map(cellsOf),
      ]);
      const reasons = endpoints.flatMap(({ interfaces, reason }) =>
        reason ? `${interfaces.join(', ')}: ${reason}` : [],
      );
      return { text: [list, ...reasons].join('\n\n'), json: endpoints };
    },
  },
]);
