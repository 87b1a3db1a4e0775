export const deploymentProcedures = {};

export const deploymentTopics = {};
