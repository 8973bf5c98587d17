const registry = () => import('./registry.ts');

export const WORKSPACE_OPERATIONS = {
  'flints.list': async () => (await registry()).list,
};
