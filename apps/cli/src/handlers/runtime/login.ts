import { installLoginService, loginService, uninstallLoginService } from '@flint/daemon/client/login-service';
import { findRoot } from '@flint/workspace/root';
import type { FlintOptions } from '../../commands/declare.ts';
import { print, printText, warn } from '../../output.ts';
import { targetRoot } from './target.ts';

export function install(path: string | undefined, options: FlintOptions & { print?: boolean }): void {
  const root = findRoot(path ?? options.path);
  if (options.print) {
    printText(loginService(root).content);
    return;
  }
  const { file, isUnderstood } = installLoginService(root);
  print('Wrote ', file);
  if (isUnderstood) print('The runtime starts at your next login. For now, run `flint runtime start`.');
  else
    warn(
      "`systemctl --user` does not answer, so nothing may read this file.\nWithout systemd, add `flint runtime start` to your desktop's start-up programs.",
    );
}

export function uninstall(target: string | undefined, options: FlintOptions): void {
  const file = uninstallLoginService(targetRoot(target, options));
  print(file ? `Removed ${file}. A runtime that is running goes on.` : 'The runtime was not set to start at login.');
}
