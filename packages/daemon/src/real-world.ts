import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { approvalOf } from '@flint/edits/approval/check';
import type { Command, World } from '@flint/engine/world';
import { system } from '@flint/platform/system';
import { timeZone } from '@flint/platform/time-zone';
import { askJournal } from '@flint/store/journal/open';
import { realDisk } from './real-disk.ts';

/** The real clock, disk and ids. Its commands gather in `commands`. */
export function realWorld(root: string, commands: Command[]): World {
  return {
    root,
    host: hostname(),
    system,
    clock: { monotonic: () => performance.now(), wall: () => Date.now(), zone: timeZone },
    disk: realDisk(root),
    journal: (ask) => askJournal(root, ask),
    approval: () => approvalOf(root),
    newId: randomUUID,
    send: (command) => void commands.push(command),
  };
}
