import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statfsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { noticeText, runNotifier } from './notifier.ts';
import { withFallback } from './service-command.ts';
import type { ServiceSpec, System } from './system.ts';

/** ext2 to 4, Btrfs, XFS, ZFS, F2FS, bcachefs, tmpfs and overlayfs. A shared drive does not report others' writes. */
const LOCAL_FILE_SYSTEMS = new Set([
  0xef53, 0x9123683e, 0x58465342, 0x2fc12fc1, 0xf2f52010, 0xca451a4e, 0x01021994, 0x794c7630,
]);

export const linux: System = {
  processStart: (pid) =>
    attempt(() => {
      const fields = statFields(pid);
      const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
      return fields[0] === 'Z' ? undefined : `${boot}/${fields[19]}`;
    }),

  groupsWithVariable(assignment) {
    const groupIfMarked = (pid: string): number | undefined => {
      const isMarked = readFileSync(`/proc/${pid}/environ`, 'utf8').split('\0').includes(assignment);
      return isMarked ? Number(statFields(Number(pid))[2]) : undefined;
    };
    // A process that cannot be read is gone, or is another user's.
    return readdirSync('/proc').flatMap((pid) => (/^\d+$/.test(pid) ? (attempt(() => groupIfMarked(pid)) ?? []) : []));
  },
  findProgram: (name) => name,
  browserOpener: () => ['xdg-open'],

  watchesTrees: false,
  watchesLockFolders: false,
  watchDelayMs: 0,
  tellsEveryWrite: (folder) => LOCAL_FILE_SYSTEMS.has(statfsSync(folder).type),
  watchLimit: () => attempt(() => Number(readFileSync('/proc/sys/fs/inotify/max_user_watches', 'utf8'))),
  watchLimitRemedy: 'Raise it: sudo sysctl fs.inotify.max_user_watches=524288 fs.inotify.max_user_instances=512',
  realpathHasTrueCase: false,

  loginService(service) {
    const folder = join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'systemd', 'user');
    const unit = `${service.name}.service`;
    // systemd starts only units that are linked from a target's folder.
    return {
      file: join(folder, unit),
      link: join(folder, 'default.target.wants', unit),
      content: systemdUnit(service),
      read: (content) => ({ command: commandOfUnit(content) }),
    };
  },
  reloadServices: () =>
    spawnSync('systemctl', ['--user', 'daemon-reload'], { stdio: 'ignore', timeout: 10_000 }).status === 0,

  notify(title, text) {
    // notify-send reads backslash escapes in the body, and the desktop reads markup.
    const escapes: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\\': '\\\\' };
    const body = noticeText(text).replace(/[&<>\\]/g, (char) => escapes[char] ?? char);
    return runNotifier({
      program: 'notify-send',
      args: ['--app-name=Flint', '--', noticeText(title), body],
      // It is tried even without these variables, since a login service may reach the desktop all the same.
      lacksDesktop: !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY,
      fix: 'Install it (libnotify-bin or libnotify), and start the runtime from your desktop session.',
    });
  },
};

/** The fields of /proc/<pid>/stat after the name, which may hold anything. */
function statFields(pid: number): string[] {
  const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
}

function systemdUnit({ name, command, env }: ServiceSpec): string {
  const quote = (text: string): string => JSON.stringify(text).replaceAll('%', '%%');
  // Always through the shell: systemd refuses a program whose own path has a quote, and takes `$$` in it as written.
  return `[Unit]
Description=Flint runtime ${name}

[Service]
ExecStart=${withFallback(command)
    .map((word) => quote(word).replaceAll('$', '$$$$'))
    .join(' ')}
${env.map(([key, value]) => `Environment=${quote(`${key}=${value}`)}`).join('\n')}
Restart=on-failure
RestartSec=10
# The runtime ends its own hooks, after giving them time.
KillMode=mixed

[Install]
WantedBy=default.target
`;
}

function commandOfUnit(unit: string): string[] {
  const words = /^ExecStart=(.*)/m.exec(unit)?.[1]?.matchAll(/"((?:[^"\\]|\\.)*)"|\S+/g) ?? [];
  return [...words].map(([word, quoted]) => (quoted ?? word).replace(/\\(["\\])|([%$])\2/g, '$1$2'));
}
