import type { Denial } from '../../../contract/policy';
import { client } from '../../state/client';
import { createMirror } from '../../state/mirror';
import { attempt } from '../../ui/toast';

export const { use: useDenials, start: startDenials } = createMirror<Denial>(
  async () => (await client.call('denials.list', {})).denials,
  (listener) => client.on('denials.changed', listener),
);

export const dismiss = (ids: number[]): Promise<unknown> =>
  attempt('Could not dismiss', client.call('denials.dismiss', { ids }));
