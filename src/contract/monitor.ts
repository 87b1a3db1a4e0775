import { alertProcedures, alertTopics } from './monitoring/alerts';
import { dashboardProcedures, dashboardTopics } from './monitoring/dashboards';
import { variableProcedures, variableTopics } from './monitoring/variables';

export const monitorProcedures = { ...variableProcedures, ...alertProcedures, ...dashboardProcedures };

export const monitorTopics = { ...variableTopics, ...alertTopics, ...dashboardTopics };
