import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { loginService } from '@flint/daemon/client/login-service';
import { toFailure } from '@flint/files/error';
import { readText } from '@flint/files/read-text';
import { isVersioned } from '@flint/platform/lasting-paths';
import { hasFallback } from '@flint/platform/systems/service-command';
import type { Finding } from './finding.ts';

/** What would keep the login service, if there is one, from starting the runtime. */
export function checkLoginService(root: string): Finding[] {
  const { file, read } = loginService(root);
  const found = (level: Finding['level'], what: string): Finding[] => [
    {
      level,
      kind: 'service',
      message: `The login service ${what}.`,
      fix: `Run \`flint runtime install\`. It writes ${file} anew, so add your own variables to it again.`,
    },
  ];
  try {
    const text = readText(file)?.text;
    if (text === undefined || !read) return [];
    const { command, lacks, fallsBack = hasFallback(command) } = read(text);
    if (command.length === 0) return found('error', 'names no program to start');
    const paths = command
      .slice(0, Math.max(command.indexOf('runtime'), 0))
      .slice(-2)
      .filter((word) => isAbsolute(word));
    const gone = paths.find((path) => !existsSync(path));
    if (gone && fallsBack) return found('warning', `names ${gone}, which is gone, so it depends on its PATH`);
    if (gone) return found('error', `names ${gone}, which is gone, so the runtime does not start at login`);
    const versioned = !fallsBack && paths.find(isVersioned);
    if (versioned) return found('warning', `names ${versioned}, which an upgrade of Node will delete`);
    return lacks ? found('warning', `lacks ${lacks}`) : [];
  } catch (error) {
    return [{ level: 'warning', kind: 'service', ...toFailure(error) }];
  }
}
