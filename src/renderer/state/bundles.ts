import type { BundleRow } from '../../contract/bundles';
import { client } from './client';
import { createMirror } from './mirror';

export const SYSTEM_BUNDLE = 0;

export const { use: useBundles, start: startBundles } = createMirror<BundleRow>(
  () => client.call('bundles.list', {}),
  (listener) => client.on('bundles.changed', listener),
);

export const useBundle = (id: number | undefined): BundleRow | undefined =>
  useBundles(({ byId }) => (id === undefined ? undefined : byId.get(id)));

export const labelOf = (id: number): string => useBundles.getState().byId.get(id)?.label ?? `Bundle ${id}`;
