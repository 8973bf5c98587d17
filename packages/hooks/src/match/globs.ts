import { Minimatch } from 'minimatch';

export type TextTest = (text: string) => boolean;

// Without `noext`, `*(Task)*.md` would be a repetition that matches every note.
const OPTIONS = { dot: true, noext: true, nocomment: true, nonegate: true, platform: 'linux' } as const;

/** Tests a text against globs: any may match, and none that starts with `!` may. */
export function anyGlob(globs: readonly string[], expand: (glob: string) => string[] = (glob) => [glob]): TextTest {
  const compile = (list: string[]): Minimatch[] =>
    list.flatMap(expand).map((glob) => new Minimatch(glob.normalize('NFC'), OPTIONS));
  const wanted = compile(globs.filter((glob) => !glob.startsWith('!')));
  const excluded = compile(globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1)));
  return (text) => {
    const normal = text.normalize('NFC');
    const matches = (glob: Minimatch): boolean => glob.match(normal);
    return (wanted.length === 0 || wanted.some(matches)) && !excluded.some(matches);
  };
}

/** A path glob as minimatch needs it: one without `/` looks at every depth, and `folder/` means all below it. */
export function fromRoot(glob: string): string {
  if (!glob.includes('/')) return `**/${glob}`;
  return glob.replace(/^(?:\.?\/)+/, '').replace(/(^|\/)$/, '$1**');
}
