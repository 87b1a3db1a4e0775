import type { stagingProcedures } from '../../../contract/staging';
import type { Handlers, RuntimeContext } from '../context';
import { commit } from '../staging/commit';
import { loadExamples } from '../staging/examples';
import { plan } from '../staging/plan';
import { Stage } from '../staging/stage';
import type { Runtime } from '../thread';

export function stagingHandlers(context: RuntimeContext, call: Runtime['call']): Handlers<typeof stagingProcedures> {
  const stage = new Stage(context);
  context.onDisconnect((caller) => stage.discardAllOf(caller));
  return {
    'staging.add': (source, caller) => stage.add(source, caller),
    'staging.plan': (batch, caller) => plan(context.kernel, stage.of(caller), batch),
    'staging.commit': (batch, caller) => commit(context, stage.of(caller), batch),
    'staging.discard'({ ids }, caller) {
      stage.of(caller).discard(ids);
      return {};
    },
    'examples.load': async (_, caller) => ({ bundleIds: await loadExamples(context, call, caller) }),
  };
}
