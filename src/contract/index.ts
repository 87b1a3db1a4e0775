// Every query, command and event between a console and a runtime, declared once.
import type { z } from 'zod';
import { bundleProcedures, bundleTopics } from './bundles';
import { diagnosisProcedures } from './diagnosis';
import { eventProcedures, eventTopics } from './events';
import { configurationProcedures, configurationTopics } from './configurations';
import { regionProcedures, regionTopics } from './regions';
import { policyProcedures, policyTopics } from './policy';
import { userProcedures, userTopics } from './users';
import { wireProcedures, wireTopics } from './wires';
import { monitorProcedures, monitorTopics } from './monitor';
import { deploymentProcedures, deploymentTopics } from './deployments';
import { endpointProcedures, endpointTopics } from './endpoints';
import { fleetProcedures, fleetTopics } from './fleet';
import { settingsProcedures, settingsTopics } from './settings';
import { logProcedures, logTopics } from './log';
import { serviceProcedures, serviceTopics } from './services';
import { shellProcedures } from './shell';
import { stagingProcedures, stagingTopics } from './staging';
import { supervisorProcedures, supervisorTopics } from './supervisor';

/** Those that the runtime's thread answers. */
export const runtimeProcedures = {
  ...bundleProcedures,
  ...diagnosisProcedures,
  ...stagingProcedures,
  ...serviceProcedures,
  ...logProcedures,
  ...eventProcedures,
  ...configurationProcedures,
  ...regionProcedures,
  ...policyProcedures,
  ...userProcedures,
  ...wireProcedures,
  ...monitorProcedures,
  ...deploymentProcedures,
  ...endpointProcedures,
  ...settingsProcedures,
  ...shellProcedures,
};

export const procedures = { ...runtimeProcedures, ...supervisorProcedures, ...fleetProcedures };

export const topics = {
  ...bundleTopics,
  ...stagingTopics,
  ...serviceTopics,
  ...logTopics,
  ...eventTopics,
  ...configurationTopics,
  ...regionTopics,
  ...policyTopics,
  ...userTopics,
  ...wireTopics,
  ...monitorTopics,
  ...deploymentTopics,
  ...endpointTopics,
  ...settingsTopics,
  ...supervisorTopics,
  ...fleetTopics,
};

export type ProcedureName = keyof typeof procedures;
export type RuntimeProcedureName = keyof typeof runtimeProcedures;
export type TopicName = keyof typeof topics;
export type Input<N extends ProcedureName> = z.infer<(typeof procedures)[N]['input']>;
export type Output<N extends ProcedureName> = z.infer<(typeof procedures)[N]['output']>;
export type Payload<T extends TopicName> = z.infer<(typeof topics)[T]['payload']>;
