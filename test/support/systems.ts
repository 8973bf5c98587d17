// The tests that cannot run on every system, and why. They show as skipped, with the reason.
import { OS } from '@flint/files/os';

type Need = [reason: string, files: RegExp, titles?: RegExp];

const NEED_LINUX: Need[] = [
  ['launchers and /proc', /platform\/test\/(?:launchers|open-writers)\./],
  ['the writers that /proc names', /edits\/test\/race\./],
  ['/proc', /runtime\/faults\./, /killed daemon left running/],
  ['a stand-in for notify-send', /runtime\/(?:failures|recipes)\./],
  ['a stand-in for notify-send', /runtime\/actions\./, /slow and failing actions/],
];

const NEED_POSIX: Need[] = [
  [
    'hooks in sh, signals, file modes and symlinks; check:windows covers the commands',
    /apps\/(?!dashboard\/test\/form\.)/,
  ],
  ['sh, process groups and the layout of Unix', /platform\/test\/(?!windows\.)/],
  ['SIGKILL, file modes and symlinks', /edits\/test\/(?:crash|journal|plans|undo)\./],
  ['sh, and a watch that Wine lacks', /platform\/test\/windows\./, /^Git's sh|^a watch of the root/],
  ['a folder named *', /vault\/test\/template-folders\./, /the setting \* /],
  ['hooks in sh, file modes and symlinks', /api\/test\/hooks\/(?!edit-config)/],
  ['symlinks', /files\/test\/text-and-paths\./],
];

export function reasonToSkip(file: string, title: string): string | undefined {
  const find = (needs: Need[], system: string) => {
    const [reason] = needs.find(([, files, titles]) => files.test(file) && (titles?.test(title) ?? true)) ?? [];
    return reason && `needs ${system}: ${reason}`;
  };
  if (OS === 'linux') return undefined;
  return find(NEED_LINUX, 'Linux') ?? (OS === 'windows' ? find(NEED_POSIX, 'POSIX') : undefined);
}
