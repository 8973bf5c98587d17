// Preloaded into a command, this kills it at step KILL_AT_STEP. Each call that changes the disk gives a step before
// it, and each write to a note one in its middle too. The commits of the journal count as such calls.
const fs = require('node:fs');
const Database = require('libsql');

let left = Number(process.env.KILL_AT_STEP);
const step = (last = () => {}) => {
  if (--left !== 0) return;
  last();
  process.kill(process.pid, 'SIGKILL');
};

const stepBefore = (owner, name, applies = () => true) => {
  const real = owner[name];
  owner[name] = function (...args) {
    if (applies(...args)) step();
    return real.apply(this, args);
  };
};

const { writeSync } = fs;
fs.writeSync = (fd, bytes, start, length = bytes.length - start, position) => {
  if (fd > 2) step(() => writeSync(fd, bytes, start, Math.ceil(length / 2), position));
  return writeSync(fd, bytes, start, length, position);
};
stepBefore(fs, 'writeSync', (fd) => fd > 2);
for (const name of ['ftruncateSync', 'fdatasync', 'fsync', 'fsyncSync', 'renameSync', 'unlinkSync'])
  stepBefore(fs, name);
stepBefore(fs, 'openSync', (_, flags) => typeof flags === 'number' && flags & fs.constants.O_CREAT);
stepBefore(Database.prototype, 'exec', (sql) => sql === 'COMMIT');
const { prepare } = Database.prototype;
Database.prototype.prepare = function (sql) {
  const statement = prepare.call(this, sql);
  if (sql.includes('SET is_finished')) stepBefore(statement, 'run');
  return statement;
};
require('node:module').syncBuiltinESMExports();
