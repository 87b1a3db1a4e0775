export const regionProcedures = {};

export const regionTopics = {};
