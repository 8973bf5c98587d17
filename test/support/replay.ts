import assert from 'node:assert/strict';

/** Rebuilds the notes from events alone, and fails on an event that does not fit what came before it. */
export function replay(events, notes = new Map()) {
  let returning = 0;
  for (const { type, source, payload } of events) {
    const { path, oldPath, from, to, tag } = payload;
    const known = notes.get(oldPath ?? path);
    assert.equal(known === undefined, type === 'FileCreated', `${type} ${path}`);
    if (type === 'FileCreated') notes.set(path, { status: null, tags: [] });
    // A note that is back tells its state in full, and the events that follow only how that differs from before.
    if (type === 'FileCreated') returning = ['restore', 'git'].includes(source) ? 2 : 0;
    else if (type.startsWith('File')) returning -= type === 'FileChanged' ? 1 : 2;
    if (returning === 2)
      notes.set(path, { status: payload.status, tags: payload.tags.map((each) => each.slice(1)).sort() });
    if (returning > 0) continue;
    if (type === 'FileDeleted') notes.delete(path);
    if (type === 'FileRenamed') {
      assert.ok(!notes.has(path), `${path} is taken`);
      notes.set(path, known).delete(oldPath);
    }
    if (type === 'StatusChanged') {
      assert.equal(from, known.status);
      known.status = to;
    }
    if (type.startsWith('Tag')) assert.equal(known.tags.includes(tag.slice(1)), type === 'TagRemoved');
    if (type === 'TagAdded') known.tags = [...known.tags, tag.slice(1)].sort();
    if (type === 'TagRemoved') known.tags = known.tags.filter((each) => each !== tag.slice(1));
  }
  return notes;
}
