/** Only this file reads `process.platform`. Any other Unix is treated as Linux. */
export const OS: 'linux' | 'macos' | 'windows' =
  process.platform === 'win32' ? 'windows' : process.platform === 'darwin' ? 'macos' : 'linux';

/** Windows spells it `Path`, and ignores the case of a variable's name everywhere but in a worker thread. */
export function variable(name: string): string | undefined {
  if (OS !== 'windows') return process.env[name];
  return Object.entries(process.env).find(([key]) => key.toUpperCase() === name.toUpperCase())?.[1];
}
