// A file of its own, so that it can be loaded late without the rest of its package.
export { registerFlint } from '@flint/workspace';
