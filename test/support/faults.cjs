// Preloaded into a daemon, this makes file system calls fail while a file named fault-<call> is in FLINT_HOME.
// The file holds an error code and the end of the paths that are to fail.
const fs = require('node:fs');
const { join } = require('node:path');

const { existsSync, readFileSync } = fs;

for (const call of ['watch', 'openSync', 'readdirSync']) {
  const real = fs[call];
  const control = join(process.env.FLINT_HOME, `fault-${call}`);
  fs[call] = (path, ...rest) => {
    if (path === control || !existsSync(control)) return real(path, ...rest);
    const [code, ending = ''] = readFileSync(control, 'utf8').split(' ');
    if (String(path).endsWith(ending)) throw Object.assign(new Error(`${code}: injected`), { code });
    return real(path, ...rest);
  };
}
