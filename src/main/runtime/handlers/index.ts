import type { runtimeProcedures } from '../../../contract';
import type { Handlers, RuntimeContext } from '../context';
import { shellHandlers } from '../shell/shell';
import type { Runtime } from '../thread';
import { bundleHandlers } from './bundles';
import { diagnosisHandlers } from './diagnosis';
import { logHandlers } from './log';
import { serviceHandlers } from './services';
import { stagingHandlers } from './staging';

/** Each handler exists once, for every transport. The shell reaches the others through `call`. */
export function createHandlers(context: RuntimeContext, call: Runtime['call']): Handlers<typeof runtimeProcedures> {
  return {
    ...bundleHandlers(context),
    ...diagnosisHandlers(context),
    ...stagingHandlers(context),
    ...serviceHandlers(context),
    ...logHandlers(context),
    ...shellHandlers(call),
  };
}
