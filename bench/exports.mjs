// How long exports of linked notes at depth -1 take to build, to check and to rebuild. Run alone: node bench/exports.mjs [sizes…]
import { execFile } from 'node:child_process';
import { appendFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const FLINT = fileURLToPath(new URL('../dist/flint.cjs', import.meta.url));
const FOLDERS = 50;
const PROSE = 'A sentence of *ordinary* prose, with `some code` in it, long enough to fill most of a line. '.repeat(3);

/** About 1.5 kB with five links and two checkboxes. One note in ten also embeds a section and holds a comment. */
function note(index, count) {
  const other = (step) => `Note ${(index * step + 1) % count}`;
  return [
    `---\nid: note-${index}\nstatus: active\ntags: [bench]\n---\n# Note ${index}`,
    `${PROSE}Next comes [[${other(1)}]].`,
    `## Summary\n\n${PROSE}`,
    `## Details\n\n- [[${other(2)}|An alias]]\n- [[${other(3).toLowerCase()}#Summary]]\n- [[${other(5)}]]`,
    `## Tasks\n\n- [ ] Review part ${index}\n- [x] Write the draft`,
    `${PROSE}See [this](${encodeURI(other(7))}.md).`,
    index % 10 === 0 ? `![[${other(11)}#Summary]]\n\n%%A private remark.%%` : PROSE,
    '```js\nconst notALink = [[1, 2]];\n```\n',
  ].join('\n\n');
}

async function measure(notes) {
  const root = mkdtempSync(join(tmpdir(), 'flint-bench-'));
  const timed = async (...args) => {
    const start = performance.now();
    const env = { ...process.env, FLINT_HOME: join(root, '.home') };
    const output = await promisify(execFile)(process.execPath, [FLINT, 'export', ...args], { cwd: root, env });
    return { seconds: Math.round((performance.now() - start) / 10) / 100, ...output };
  };
  try {
    writeFileSync(join(root, 'flint.toml'), '[flint]\nname = "Bench"\n');
    for (let folder = 0; folder < FOLDERS; folder++) mkdirSync(join(root, 'Mesh', `F${folder}`), { recursive: true });
    for (let index = 0; index < notes; index++) {
      writeFileSync(join(root, 'Mesh', `F${index % FOLDERS}`, `Note ${index}.md`), note(index, notes));
    }
    writeFileSync(join(root, 'Mesh', '(Export) All.md'), '---\nexport-depth: -1\n---\n[[Note 0]]\n');

    const build = await timed('build');
    const { files } = JSON.parse(readFileSync(join(root, 'Exports', 'All', '_manifest.json'), 'utf8'));
    if (files.length !== notes + 1) throw new Error(`Expected ${notes + 1} files, and the build made ${files.length}.`);
    appendFileSync(join(root, 'Mesh', 'F1', 'Note 1.md'), '\nAn edit, with a link to [[Note 20]].\n');
    const rebuild = await timed('build');
    const built = readFileSync(join(root, 'Exports', 'All', 'Export - (Bench) Note 1.md'), 'utf8');
    if (!built.includes('An edit')) throw new Error('The rebuild left out the edit.');
    const status = await timed('status', '--json');
    if (JSON.parse(status.stdout)[0].status !== 'built') throw new Error(`Expected a built export: ${status.stdout}`);
    return {
      notes,
      buildSeconds: build.seconds,
      rebuildSeconds: rebuild.seconds,
      statusSeconds: status.seconds,
      progressShown: / \d+ of \d+/.test(build.stderr),
    };
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

/** One row for each number of notes. */
export async function benchExports(sizes = [2_500, 5_000, 10_000, 20_000]) {
  const rows = [];
  for (const notes of sizes) rows.push(await measure(notes));
  return rows;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const sizes = process.argv.slice(2).map(Number);
  console.table(await benchExports(sizes.length > 0 ? sizes : undefined));
}
