import { createPackage, develop } from '@flint/shards/dev/develop';
import { initRepository, pullPackages, pushPackage } from '@flint/shards/dev/remote';
import { installPackages, updatePackages } from '@flint/shards/install/install';
import { pinPackage, unpinPackage } from '@flint/shards/install/pin';
import { healPackages, reinstallPackage } from '@flint/shards/install/repair';
import { uninstallPackages } from '@flint/shards/uninstall';
import * as z from 'zod/mini';
import { flag, maybeText } from '../workspace/shared.ts';
import { packageOperation } from './session.ts';

const text = z.string();
const texts = z.array(text);

export const install = packageOperation({ sources: texts, force: flag }, installPackages);
export const update = packageOperation({ names: texts, reinstall: flag }, updatePackages);
export const uninstall = packageOperation({ names: texts }, uninstallPackages);
export const heal = packageOperation({ name: maybeText, dryRun: flag }, healPackages);
export const reinstall = packageOperation({ name: text, force: flag }, reinstallPackage);
export const pin = packageOperation({ name: text, version: text }, pinPackage);
export const unpin = packageOperation({ name: text }, unpinPackage);
export const create = packageOperation(
  { name: text, shorthand: maybeText, description: maybeText, setup: flag, state: flag },
  createPackage,
);
export const dev = packageOperation({ source: text }, develop);
export const gitInit = packageOperation({ name: text, url: text }, initRepository);
export const push = packageOperation({ name: text, message: maybeText }, pushPackage);
export const pull = packageOperation({ name: maybeText }, pullPackages);
