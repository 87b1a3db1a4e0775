import { z } from 'zod';
import { bytes, command, id, none, query, topic } from '../declare';
import { threshold } from './alerts';
import { COLUMNS, MAX_ROWS } from './layout';
import { MAX_RETENTION_HOURS, MAX_SERIES, MAX_TILES, TILE_KINDS } from './terms';
import { statusPath } from './variables';

const title = z.string().trim().max(100);

const tile = z
  .strictObject({
    kind: z.enum(TILE_KINDS),
    /** By default, that of its first series. */
    title: title.optional(),
    x: id,
    y: id.max(MAX_TILES * MAX_ROWS),
    w: id.min(1),
    h: id.min(1).max(MAX_ROWS),
    series: z
      .array(z.strictObject({ variable: statusPath, rate: z.boolean().optional(), label: title.optional() }))
      .min(1)
      .max(MAX_SERIES),
    /** By default, the variable's own. */
    unit: z.string().max(16).optional(),
    decimals: id.max(10).optional(),
    min: z.number().optional(),
    max: z.number().optional(),
  })
  .refine(({ x, w }) => x + w <= COLUMNS, `The tile reaches past the ${COLUMNS} columns.`)
  .refine(({ min = -Infinity, max = Infinity }) => min < max, 'The minimum must be below the maximum.')
  .refine(
    ({ kind, series }) => series.length === 1 || kind === 'line' || kind === 'timeline',
    'A figure or a gauge shows one series.',
  );
export type Tile = z.infer<typeof tile>;

const dashboard = z.strictObject({
  id: z.string().regex(/^\w[\w.-]{0,63}$/, 'Use up to 64 ASCII letters, digits, "-", "_" or ".".'),
  title: title.min(1),
  /** The time that it shows when it is opened. */
  rangeSeconds: id
    .min(10)
    .max(MAX_RETENTION_HOURS * 3_600)
    .optional(),
  tiles: z.array(tile).max(MAX_TILES),
});
export type Dashboard = z.infer<typeof dashboard>;

export const DASHBOARD_FORMAT = 1;

/** What is imported and exported. */
export const dashboardFile = dashboard.extend({
  format: z.literal(DASHBOARD_FORMAT),
  thresholds: z.array(threshold).optional(),
});
export type DashboardFile = z.infer<typeof dashboardFile>;

const byId = z.object({ id: z.string() });

export const dashboardProcedures = {
  /** `home` is the one on which the console opens. */
  'dashboards.list': query(none, z.object({ dashboards: z.array(dashboard), home: z.string().optional() })),
  /** Gives it an id after its title. */
  'dashboards.create': command(dashboard.omit({ id: true }), dashboard),
  'dashboards.save': command(dashboard, dashboard),
  'dashboards.delete': command(byId, none),
  'dashboards.setHome': command(byId.partial(), none),
  /** With the thresholds of the series that it shows. */
  'dashboards.export': query(byId, dashboardFile),
  /** Fails with `EXISTS` where it would change a dashboard or a threshold, unless told to replace them. */
  'dashboards.import': command(z.object({ bytes, replace: z.boolean().optional() }), dashboard),
};

export const dashboardTopics = {
  'dashboards.changed': topic(
    z.object({ upserted: z.array(dashboard), removed: z.array(z.string()), home: z.string().optional() }),
  ),
};
