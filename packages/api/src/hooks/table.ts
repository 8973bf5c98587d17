export const HOOK_OPERATIONS = {};
