import { settledSession } from '@flint/edits/agents/session-file';
import type { Store } from '@flint/store/store';

/** Ends the agent sessions whose wrapper was killed. */
export class SessionUpkeep {
  private active: string[] = [];
  private writes = -1;

  constructor(
    private readonly root: string,
    private readonly store: Store,
  ) {}

  /** Call once a second. */
  tick(): void {
    const { root, store } = this;
    try {
      if (store.writes !== this.writes) this.active = store.snapshot.activeSessions();
      this.writes = store.writes;
      for (const path of this.active) settledSession(root, path);
    } catch {
      // The engine reports a store or folder that cannot be used, and the next tick tries again.
    }
  }
}
