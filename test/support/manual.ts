import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { REPO } from './sandbox.ts';

/** The code blocks under a heading of the manual, by the file that the comment on their first line names. */
export function filesInManual(page: string, heading: string) {
  const section = readFileSync(join(REPO, page), 'utf8').split(`## ${heading}\n`)[1].split('\n## ')[0];
  return Object.fromEntries(
    [...section.matchAll(/```\w+\n((?:#|\/\/) (\S+)\n[\s\S]*?)```/g)].map(([, text, file]) => [file, text]),
  );
}
