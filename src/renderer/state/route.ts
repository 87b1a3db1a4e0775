import { create } from 'zustand';
import { href, type Params, parseRoute, type Route } from './address';

export const useRoute = create<Route>(() => parseRoute(location.hash));

export function startRouter(): void {
  const read = (): void => useRoute.setState(parseRoute(location.hash), true);
  addEventListener('hashchange', read);
  read();
}

export function navigate(address: string, mode: 'push' | 'replace' = 'push'): void {
  if (address === location.hash) return;
  history[mode === 'push' ? 'pushState' : 'replaceState'](null, '', address);
  useRoute.setState(parseRoute(address), true);
}

/** Opens an item of the current page, or closes it. The page's parameters stay. */
export function showItem(item: string | number | undefined, mode?: 'push' | 'replace'): void {
  const { page, params } = useRoute.getState();
  navigate(href(page, item, params), mode);
}

export function setParams(changes: Params, mode: 'push' | 'replace' = 'replace'): void {
  const { page, item, params } = useRoute.getState();
  navigate(href(page, item, { ...params, ...changes }), mode);
}

/** State that lives in the address, so that links, reloads and Back keep it. */
export function useParam(name: string, fallback = ''): [string, (value: string) => void] {
  const value = useRoute(({ params }) => params[name]) ?? fallback;
  return [value, (next) => setParams({ [name]: next === fallback ? undefined : next })];
}
