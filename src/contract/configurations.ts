export const configurationProcedures = {};

export const configurationTopics = {};
