import { homedir } from 'node:os';
import { join } from 'node:path';
import { variable } from '@flint/files/os';
import { runNotifier } from './notifier.ts';
import type { System } from './system.ts';
import { moveIfFree } from './windows/move.ts';
import { processStart } from './windows/processes.ts';
import { findOnPath, systemProgram } from './windows/programs.ts';
import { readStartupScript, startupScript } from './windows/startup-script.ts';
import { toastCommand } from './windows/toast.ts';

export const windows: System = {
  processStart,
  // A hook's job ends with the runtime that started it, so none is ever left.
  groupsWithVariable: () => [],
  findProgram: (name) => findOnPath(`${name}.exe`, variable('PATH') ?? ''),
  browserOpener: () => [systemProgram('rundll32.exe'), 'url.dll,FileProtocolHandler'],

  watchesTrees: true,
  watchesLockFolders: true,
  watchDelayMs: 0,
  watchLimit: () => undefined,
  watchLimitRemedy: 'Close some programs and restart the runtime.',
  realpathHasTrueCase: true,
  moveIfFree,

  loginService(service) {
    const appData = variable('APPDATA') ?? join(homedir(), 'AppData', 'Roaming');
    const startup = join(appData, 'Microsoft', 'Windows', 'Start Menu', 'Programs', 'Startup');
    return { file: join(startup, `${service.name}.cmd`), content: startupScript(service), read: readStartupScript };
  },
  // Explorer reads the folder at each login.
  reloadServices: () => true,

  notify: (title, text) =>
    runNotifier({
      ...toastCommand(title, text),
      name: 'PowerShell',
      lacksDesktop: Boolean(process.env.SSH_CONNECTION),
      fix: 'Allow notifications from Windows PowerShell in Settings > System > Notifications.',
    }),
};
