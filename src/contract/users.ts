export const userProcedures = {};

export const userTopics = {};
