export const endpointProcedures = {};

export const endpointTopics = {};
