export const WORKSPACE_OPERATIONS = {};
