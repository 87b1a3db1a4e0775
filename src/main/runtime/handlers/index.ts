import type { runtimeProcedures } from '../../../contract';
import type { Handlers, RuntimeContext } from '../context';
import { shellHandlers } from '../shell/shell';
import type { Runtime } from '../thread';
import { bundleHandlers } from './bundles';
import { diagnosisHandlers } from './diagnosis';
import { eventHandlers } from './events';
import { configurationHandlers } from './configurations';
import { regionHandlers } from './regions';
import { policyHandlers } from './policy';
import { userHandlers } from './users';
import { wireHandlers } from './wires';
import { monitorHandlers } from './monitor';
import { deploymentHandlers } from './deployments';
import { endpointHandlers } from './endpoints';
import { logHandlers } from './log';
import { serviceHandlers } from './services';
import { settingsHandlers } from './settings';
import { stagingHandlers } from './staging';

/** Each handler exists once, for every transport. The shell reaches the others through `call`. */
export function createHandlers(context: RuntimeContext, call: Runtime['call']): Handlers<typeof runtimeProcedures> {
  return {
    ...bundleHandlers(context),
    ...diagnosisHandlers(context),
    ...stagingHandlers(context, call),
    ...serviceHandlers(context),
    ...logHandlers(context),
    ...eventHandlers(context),
    ...configurationHandlers(context),
    ...regionHandlers(context),
    ...policyHandlers(context),
    ...userHandlers(context),
    ...wireHandlers(context),
    ...monitorHandlers(context),
    ...deploymentHandlers(context, call),
    ...endpointHandlers(context),
    ...settingsHandlers(context, call),
    ...shellHandlers(context, call),
  };
}
