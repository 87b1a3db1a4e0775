import type { ServiceRow } from '../../contract/services';
import { client } from './client';
import { createMirror } from './mirror';

export const { use: useServices, start: startServices } = createMirror<ServiceRow>(
  () => client.call('services.list', {}),
  (listener) => client.on('services.changed', listener),
);
