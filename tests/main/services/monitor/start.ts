import { onTestFinished } from 'vitest';
import { temporaryFolder } from '../../../support/framework';
import { openRig } from './rig';

/** A rig with one bundle, `own`, for one test. */
export async function start(storage = temporaryFolder(), time?: number) {
  const rig = await openRig(storage, time);
  onTestFinished(rig.close);
  return {
    ...rig,
    own: await rig.join('own'),
    async restart(downMs: number) {
      await rig.close();
      return start(storage, rig.clock.now() + downMs);
    },
  };
}
