import { chmodSync } from 'node:fs';
import { relative } from 'node:path';
import { expect, test } from 'vitest';
import { Sandbox } from '../../../../test/support/sandbox.ts';
import { scriptsNamedBy } from '../../src/hooks/named-scripts.ts';

test.each([
  ['./hooks/a.sh', ['hooks/a.sh']],
  ['hooks/My (new) script.py --fast', ['hooks/My (new) script.py', 'hooks/My', 'script.py']],
  ['./not-yet', ['not-yet']],
  ['X=1 ./tools/run', ['tools/run']],
  ['test -f data.txt && python3 -u "$FLINT_ROOT/plain" data.txt | node b.mjs', ['plain', 'b.mjs']],
  [`sh -c 'cd . && . ./plain'`, ['plain']],
  ['bash < plain', ['plain']],
  ['cat data.txt >> done.log 2>&1; echo "$FLINT_NOTE_TITLE" > out.sh', []],
  ['sed -i s/a/b/ Mesh/a.md; /usr/bin/env true </dev/null', []],
  ['curl https://example.com/hook?x=1', []],
])('%s names %j', (command, scripts) => {
  const names = ['hooks/a.sh', 'hooks/My (new) script.py', 'tools/run', 'plain', 'data.txt', 'done.log', 'Mesh/a.md'];
  const flint = new Sandbox().folder('flint', Object.fromEntries(names.map((name) => [name, ''])));
  chmodSync(flint.path('tools/run'), 0o755);
  expect(scriptsNamedBy(command, flint.root).map((file) => relative(flint.root, file))).toEqual(scripts);
});
