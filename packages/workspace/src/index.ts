/** A Flint as a place: where its root is, what flint.toml declares, and which Flints this machine knows. */
export { editConfig, type FlintConfig, readConfig, readTable } from './config.ts';
export { adoptFolder } from './init/adopt.ts';
export { createFlint } from './init/create.ts';
export { checkName, sameName } from './names.ts';
export { findFlint, isRegistered, listFlints, type RegisteredFlint, registerFlint } from './registry.ts';
export { findRoot } from './root.ts';
export { listOf, someText, table, validate } from './validate.ts';
