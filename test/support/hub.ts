import { appendFileSync, rmSync, symlinkSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { Sandbox } from './sandbox.ts';

/** Real local repositories that answer for https://github.com/ inside a sandbox. */
export class Hub {
  constructor(private readonly box: Sandbox) {
    const base = pathToFileURL(box.path('hub/'));
    appendFileSync(box.path('.gitconfig'), `[url "${base}"]\ninsteadOf = https://github.com/\n`);
  }

  /** Commits the files to `owner/repo`, making the repository if need be. `null` deletes a file. */
  publish(name: string, files: Record<string, string | Buffer | null>) {
    const repo = this.box.folder(`hub/${name}`);
    if (!repo.has('.git')) {
      repo.git('init');
      symlinkSync(repo.root, `${repo.root}.git`);
    }
    for (const [path, content] of Object.entries(files)) {
      if (content === null) rmSync(repo.path(path));
      else repo.write({ [path]: content });
    }
    repo.git('add', '--all');
    repo.git('commit', '--allow-empty', '--message', 'Publish');
    return repo;
  }

  /** From now on every fetch fails. */
  goOffline() {
    rmSync(this.box.path('hub'), { recursive: true });
  }
}
