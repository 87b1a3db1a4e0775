export const monitorProcedures = {};

export const monitorTopics = {};
