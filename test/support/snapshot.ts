import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';

/** Everything in a folder, by path, for showing that a command changed nothing. */
export function snapshot(folder: string, prefix = ''): Record<string, string> {
  const all: Record<string, string> = {};
  for (const name of readdirSync(folder)) {
    const path = join(folder, name);
    const stats = lstatSync(path);
    if (stats.isDirectory()) Object.assign(all, { [`${prefix}${name}/`]: '' }, snapshot(path, `${prefix}${name}/`));
    else all[prefix + name] = stats.isSymbolicLink() ? `-> ${readlinkSync(path)}` : readFileSync(path, 'latin1');
  }
  return all;
}

/** The backed-up files of a Flint, by their former path. */
export function backups(root: string): Record<string, string> {
  const files = Object.entries(snapshot(root)).filter(([path]) => /^\.flint\/backups\/.*[^/]$/.test(path));
  return Object.fromEntries(files.map(([path, content]) => [path.split('/').slice(3).join('/'), content]));
}
