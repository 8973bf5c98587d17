import { noteEvents } from '@flint/hooks/events/all';
import { stampEvent } from '@flint/hooks/events/event';
import { Database } from '@flint/store/database';
import { MIGRATIONS } from '@flint/store/schema';
import { Store } from '@flint/store/store';

const STATUSES = ['todo', 'doing', 'done'];

/**
 * Fills a stopped runtime's database with saves that each change a status, and so give three events, over the last
 * 20 days. Each hook has a run for each save, and one run in 50 has failed.
 */
export function fillHistory(databaseFile: string, saves: number, hooks: string[] = [], padding = '') {
  const store = new Store(new Database(databaseFile, MIGRATIONS));
  const stepMs = (20 * 86_400_000) / saves;
  store.transaction(() => {
    for (let n = 0; n < saves; n++) {
      const at = Math.round(Date.now() - (saves - n) * stepMs);
      const path = `Mesh/Tasks/Task ${n % 1000}.md`;
      const version = (step: number) => ({
        path,
        hash: String(step),
        frontmatter: { id: `task-${n % 1000}`, status: STATUSES[step % 3], tags: ['task'], padding },
      });
      const drafts = noteEvents(version(n), version(n + 1));
      const seqs = store.events.append(drafts.map((draft) => stampEvent(draft, crypto.randomUUID(), at)));
      for (const [index, hook] of hooks.entries()) {
        const id = store.queue.add(hook, path, seqs[index % 3]);
        const exitCode = (n + index) % 50 === 0 ? 1 : 0;
        store.queue.markRunning(id, at);
        store.queue.finish(id, {
          outcome: exitCode ? 'failed' : 'ok',
          exitCode,
          summary: `exited with ${exitCode}`,
          stdout: `Handled ${path}\n`,
          stderr: '',
          truncated: false,
          durationMs: 20 + ((n * 7919) % 200),
        });
      }
    }
  });
  store.db.close();
}
