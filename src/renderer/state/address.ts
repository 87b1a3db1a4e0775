export type Params = Readonly<Record<string, string | number | undefined>>;

/** `#/bundles/12?tab=imports` is the page `bundles`, its item `12`, and one parameter. */
export interface Route {
  page: string;
  item?: string;
  params: Readonly<Record<string, string>>;
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

export function parseRoute(hash: string): Route {
  const [, page = '', item, query] = /^#\/([^/?]*)(?:\/([^?]+)?)?(?:\?(.*))?$/s.exec(hash) ?? [];
  return { page, item: item && decode(item), params: Object.fromEntries(new URLSearchParams(query)) };
}

/** The address of a page, or of an item on it. Empty parameters are left out. */
export function href(page: string, item?: string | number, params: Params = {}): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(params)) {
    if (value !== undefined && value !== '') query.set(name, String(value));
  }
  const search = query.toString();
  return `#/${page}${item === undefined ? '' : `/${encodeURIComponent(item)}`}${search && `?${search}`}`;
}

export const toId = (text: string | undefined): number | undefined =>
  text !== undefined && /^\d{1,15}$/.test(text) ? Number(text) : undefined;
