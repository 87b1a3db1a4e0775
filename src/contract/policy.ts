export const policyProcedures = {};

export const policyTopics = {};
