/**
 * One package manager for shards (prompts, which run nothing) and mods (set-up, which may run commands).
 * flint.toml says which packages are wanted, flint.lock which commit of each and what it wrote, and the hashes there
 * tell our files from those that the user has edited. Every command becomes jobs, which are fetched and checked, then
 * planned against the disk and applied in one transaction.
 */
export { detailsOf, summaryOf } from './describe.ts';
export { create, develop } from './dev/develop.ts';
export { gitInit, pull, push } from './dev/remote.ts';
export type { ScaffoldOptions } from './dev/scaffold.ts';
export { check } from './health.ts';
export { install } from './install/install.ts';
export { heal, reinstall } from './install/repair.ts';
export { update } from './install/update.ts';
export { KINDS, type Kind } from './kinds.ts';
export { execInPackage, runPackageScript, scriptsOf } from './scripts.ts';
export { Session } from './session.ts';
export { findMember, membersNamed } from './survey.ts';
export { planOnSync, planSync } from './sync.ts';
export { uninstall } from './uninstall.ts';
