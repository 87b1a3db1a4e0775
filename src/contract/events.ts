export const eventProcedures = {};

export const eventTopics = {};
