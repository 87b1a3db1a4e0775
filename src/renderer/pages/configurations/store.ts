import type { ConfigurationRow } from '../../../contract/configurations';
import { client } from '../../state/client';
import { createMirror } from '../../state/mirror';

export const { use: useConfigurations, start: startConfigurations } = createMirror<ConfigurationRow>(
  () => client.call('configurations.list', {}),
  (listener) => client.on('configurations.changed', listener),
);

export const useConfiguration = (pid: string): ConfigurationRow | undefined =>
  useConfigurations(({ rows }) => rows.find((row) => row.pid === pid));

export const isTroubled = ({ targets }: ConfigurationRow): boolean =>
  targets.some(({ state }) => state === 'failed' || state === 'hanging');
