export const wireProcedures = {};

export const wireTopics = {};
