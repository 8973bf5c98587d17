import { existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { writeAtomic } from '@flint/files/atomic-write';
import { distPath, flintHome } from '@flint/files/locations';
import { currentVersionFolders, lastingPath } from '@flint/platform/lasting-paths';
import { system } from '@flint/platform/system';
import type { LoginService } from '@flint/platform/systems/system';
import { makeStateFolder, runtimeId, stateFolder } from '@flint/store/state-folder';

/** The file that has the system start a Flint's runtime at login. */
export function loginService(root: string): LoginService {
  const program = [process.execPath, distPath('flint.cjs')].map(lastingPath);
  const folders = [process.env.PATH ?? '/usr/bin:/bin', ...currentVersionFolders(process.execPath)];
  return system.loginService({
    name: `flint-${runtimeId(root)}`,
    command: [...program, 'runtime', 'start', '--foreground', root],
    errorFile: join(stateFolder(root), 'stderr.log'),
    // A service does not get the shell's environment, and hooks need at least these.
    env: [
      ['PATH', folders.join(delimiter)],
      ['FLINT_HOME', flintHome()],
    ],
  });
}

/** Says whether the system that reads the file seems to be there. */
export function installLoginService(root: string): { file: string; isUnderstood: boolean } {
  const { file, content, link } = loginService(root);
  makeStateFolder(root);
  writeAtomic(file, content);
  if (link) {
    mkdirSync(dirname(link), { recursive: true });
    rmSync(link, { force: true });
    symlinkSync(file, link);
  }
  return { file, isUnderstood: system.reloadServices() };
}

/** Gives the file that it removed, if there was one. */
export function uninstallLoginService(root: string): string | undefined {
  const { file, link } = loginService(root);
  if (!existsSync(file)) return undefined;
  rmSync(file);
  if (link) rmSync(link, { force: true });
  system.reloadServices();
  return file;
}
