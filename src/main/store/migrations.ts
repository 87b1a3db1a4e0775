const scripts = import.meta.glob<string>('./migrations/*/*.sql', { query: '?raw', import: 'default', eager: true });

const formatOf = (path: string): number => Number(path.split('/').at(-2));

/** The storage format that this release writes. Folder N of `migrations` leads from format N - 1 to N. */
export const FORMAT = Math.max(...Object.keys(scripts).map(formatOf));

/** The scripts that bring a database of `format` up to date, in order. A released folder never changes. */
export function migrationsAfter(format: number): string[] {
  return Object.entries(scripts)
    .filter(([path]) => formatOf(path) > format)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, sql]) => sql);
}
