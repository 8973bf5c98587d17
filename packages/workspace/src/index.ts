/**
 * A Flint as a place: where its root is, what flint.toml declares, and which Flints this machine knows.
 * Declarations are committed and travel; where things are on this machine is kept apart, in files that git ignores.
 * Each `plan…` function reads only, and returns the changes that would make the disk match flint.toml.
 */
export { backupPlace } from './backup.ts';
export { configPath, editConfig, type FlintConfig, readConfig, readTable } from './config.ts';
export { entriesOf, removeIfEmpty } from './disk.ts';
export { git, gitAddress, gitClone, isRemoteAddress, WITHOUT_HOOKS } from './git.ts';
export { readIdentity, refuseNewerFlint } from './identity.ts';
export { adoptFolder } from './init/adopt.ts';
export { createFlint } from './init/create.ts';
export { GENERATED_FOLDERS, STANDARD_FOLDERS } from './layout.ts';
export { connections, fulfilConnection } from './links/connections.ts';
export type { Link } from './links/link-kind.ts';
export { addReference, fulfilReference, isOnDisk, type Reference, references } from './links/references.ts';
export { checkName, sameName, slugOf } from './names.ts';
export type { Change, Level, Plan, Reporter } from './plan.ts';
export { findFlint, isPresent, isRegistered, listFlints, registerFlint } from './registry.ts';
export {
  changeTags,
  findEntry,
  listFlintsUnder,
  scanForFlints,
  unregisterFlint,
  validateRegistry,
} from './registry-upkeep.ts';
export { repositories, type Shelf, sourceRepositories } from './repositories/shelf.ts';
export { findRoot } from './root.ts';
export { withScratchFolder } from './scratch.ts';
export { jsonText, readJson, StateFile } from './state-file.ts';
export { planFolders, planObsidian } from './sync/folders.ts';
export { planGitignore } from './sync/gitignore.ts';
export { planIdentity, stampSynced } from './sync/identity.ts';
export { planMigrations } from './sync/migrations.ts';
export { planRegistration } from './sync/registration.ts';
export { fillTemplate, today } from './template.ts';
export { encodingWarnings, listOf, someText, table, validate } from './validate.ts';
