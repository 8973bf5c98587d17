// What a front end needs, beside `call`, to show the results of the operations in workspace/table.ts.
export { describeLeftovers } from '@flint/exports/leftovers';
export type { Level, Reporter } from '@flint/workspace/plan';
