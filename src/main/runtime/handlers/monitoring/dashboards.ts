import { isDeepStrictEqual } from 'node:util';
import { type Dashboard, DASHBOARD_FORMAT, type dashboardProcedures } from '../../../../contract/monitoring/dashboards';
import { settle } from '../../../../contract/monitoring/layout';
import { seriesName } from '../../../../contract/monitoring/terms';
import { callError } from '../../../../contract/transport/failures';
import type { Handlers, RuntimeContext } from '../../context';
import { readDashboardFile } from './dashboard-file';
import type { Thresholds } from './thresholds';

const HOME = 'homeDashboard';

function slugOf(title: string): string {
  const letters = title.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  return (letters.match(/[a-z\d]+/g) ?? ['dashboard']).join('-').slice(0, 48);
}

const settled = (dashboard: Dashboard): Dashboard => ({ ...dashboard, tiles: settle(dashboard.tiles) });

/** Whether there is a stored one, and it is another. An undefined member counts as none. */
const differs = (stored: unknown, given: unknown): boolean =>
  stored !== undefined && !isDeepStrictEqual(JSON.parse(JSON.stringify(stored)), given);

export function dashboardHandlers(
  { services, emit }: RuntimeContext,
  thresholds: Thresholds,
): Handlers<typeof dashboardProcedures> {
  const documents = services.documents<Dashboard>('monitor.dashboards');
  const settings = services.documents<string>('monitor.settings');
  const announce = (upserted: Dashboard[] = [], removed: string[] = []): void =>
    emit('dashboards.changed', { upserted, removed, home: settings.get(HOME) });

  function find(id: string): Dashboard {
    const found = documents.get(id);
    if (!found) throw callError('NOT_FOUND', `There is no dashboard "${id}".`, '"dashboard list" shows their ids.');
    return found;
  }

  function put(given: Dashboard): Dashboard {
    const dashboard = settled(given);
    documents.set(dashboard.id, dashboard);
    announce([dashboard]);
    return dashboard;
  }

  return {
    'dashboards.list': () => ({ dashboards: documents.entries().map(([, each]) => each), home: settings.get(HOME) }),
    'dashboards.create'(content) {
      const slug = slugOf(content.title);
      let id = slug;
      for (let number = 2; documents.get(id); number++) id = `${slug}-${number}`;
      return put({ id, ...content });
    },
    'dashboards.save'(dashboard) {
      find(dashboard.id);
      return put(dashboard);
    },
    'dashboards.delete'({ id }) {
      services.transaction(() => {
        documents.delete(find(id).id);
        if (settings.get(HOME) === id) settings.delete(HOME);
      });
      announce([], [id]);
      return {};
    },
    'dashboards.setHome'({ id }) {
      if (id === undefined) settings.delete(HOME);
      else settings.set(HOME, find(id).id);
      announce();
      return {};
    },
    'dashboards.export'({ id }) {
      const dashboard = find(id);
      const shown = new Set(dashboard.tiles.flatMap(({ series }) => series.map(seriesName)));
      const all = [...thresholds.watches.values()].map(({ threshold }) => threshold);
      return { format: DASHBOARD_FORMAT, ...dashboard, thresholds: all.filter((each) => shown.has(seriesName(each))) };
    },
    'dashboards.import'({ bytes, replace }) {
      const { format, thresholds: rules = [], ...dashboard } = readDashboardFile(bytes);
      const { watches } = thresholds;
      const clashes = rules
        .filter((rule) => differs(watches.get(rule.name)?.threshold, rule))
        .map(({ name }) => `the threshold "${name}"`);
      if (differs(documents.get(dashboard.id), settled(dashboard))) clashes.unshift(`the dashboard "${dashboard.id}"`);
      if (clashes.length > 0 && !replace) {
        const message = `The file would replace ${new Intl.ListFormat('en').format(clashes)}.`;
        throw callError('EXISTS', message, 'Import it with --replace, or change the id and the names in it.');
      }
      thresholds.checkRoom(rules.filter(({ name }) => !watches.has(name)).length);
      return services.transaction(() => {
        for (const rule of rules) thresholds.save(rule, watches.has(rule.name) ? rule.name : undefined);
        return put(dashboard);
      });
    },
  };
}
