import { execFileSync } from 'node:child_process';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { isVersioned } from '../lasting-paths.ts';
import { noticeText, runNotifier } from './notifier.ts';
import { withFallback } from './service-command.ts';
import type { ServiceSpec, System } from './system.ts';

/** libuv has no name for EDEADLK, so Node gives its number. */
const NOT_DOWNLOADED = ['EDEADLK', 'Unknown system error -11'];

export const macos: System = {
  processStart: (pid) => attempt(() => /^\s*[^Z\s]\S*\s+(.+)/.exec(ps('-o', 'state=,lstart=', '-p', String(pid)))?.[1]),

  groupsWithVariable: (assignment) =>
    ps('-Eww', '-ax', '-o', 'pgid=,command=')
      .split('\n')
      .filter((line) => `${line} `.includes(` ${assignment} `))
      .map((line) => Number.parseInt(line, 10)),
  findProgram: (name) => name,
  browserOpener: () => ['open'],

  watchesTrees: true,
  watchesLockFolders: false,
  // libuv lets FSEvents gather for 50 ms.
  watchDelayMs: 100,
  // libuv has one FSEvents stream, and makes it anew on another thread, from that moment on, for each change of watches.
  watchGapMs: 250,
  watchLimit: () => undefined,
  watchLimitRemedy: 'Raise the limit on open files (ulimit -n) and restart the runtime.',
  realpathHasTrueCase: true,

  explainCode(code = '') {
    if (NOT_DOWNLOADED.includes(code)) {
      return {
        message: 'Its content is in iCloud or another cloud drive, and macOS did not download it.',
        fix: 'In Finder, choose Keep Downloaded for the folder. If the runtime starts at login, run `flint runtime install` again.',
      };
    }
    // Ordinary permissions give EACCES.
    if (code !== 'EPERM') return undefined;
    return {
      message: "macOS's privacy protection denies access, or the file is locked.",
      fix: `In System Settings > Privacy & Security > Full Disk Access, allow ${process.execPath} (for a start at login) or your terminal. Or keep the Flint outside Documents, Desktop, Downloads and iCloud Drive.`,
    };
  },

  loginService: (service) => ({
    file: join(homedir(), 'Library', 'LaunchAgents', `${service.name}.plist`),
    content: launchdAgent(service),
    read: (content) => ({
      command: commandOfAgent(content),
      lacks: content.includes('MaterializeDatalessFiles') ? undefined : 'the right to download notes from iCloud',
    }),
  }),
  // launchd reads the folder at each login.
  reloadServices: () => true,

  notify(title, text) {
    const script = ['on run argv', 'display notification (item 2 of argv) with title (item 1 of argv)', 'end run'];
    return runNotifier({
      program: 'osascript',
      args: [...script.flatMap((line) => ['-e', line]), '--', noticeText(title), noticeText(text)],
      lacksDesktop: Boolean(process.env.SSH_CONNECTION),
      fix: 'Allow notifications from Script Editor in System Settings.',
    });
  },
};

function ps(...args: string[]): string {
  return execFileSync('/bin/ps', args, { encoding: 'utf8', env: { LC_ALL: 'C', TZ: 'UTC' }, maxBuffer: 1 << 28 });
}

function launchdAgent({ name, command, env, errorFile }: ServiceSpec): string {
  // The shell only where it is needed: macOS shows the program's name as the login item, and in its questions of privacy.
  const words = command.slice(0, 2).some(isVersioned) ? withFallback(command) : command;
  const string = (text: string): string =>
    `<string>${text.replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`)}</string>`;
  return `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
  <key>Label</key>${string(name)}
  <key>ProgramArguments</key>
  <array>
    ${words.map(string).join('\n    ')}
  </array>
  <key>EnvironmentVariables</key>
  <dict>
    ${env.map(([key, value]) => `<key>${key}</key>${string(value)}`).join('\n    ')}
  </dict>
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
  <key>MaterializeDatalessFiles</key><true/>
  <key>ProcessType</key><string>Interactive</string>
  <key>StandardErrorPath</key>${string(errorFile)}
  <key>ExitTimeOut</key><integer>20</integer>
</dict>
</plist>
`;
}

function commandOfAgent(plist: string): string[] {
  const named: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
  const array = /<key>ProgramArguments<\/key>(.*?)<\/array>/s.exec(plist)?.[1] ?? '';
  return [...array.matchAll(/<string>(.*?)<\/string>/gs)].map(([, text = '']) =>
    text.replace(/&(?:#(\d+)|(\w+));/g, (all, code, name) => (code ? String.fromCharCode(code) : (named[name] ?? all))),
  );
}
