/** A TOML string. JSON's escapes are all valid in TOML, which also wants DEL escaped. */
export function tomlString(text: string): string {
  return JSON.stringify(text).replaceAll('\x7f', '\\u007f');
}

export function newConfigText(name: string): string {
  return `[flint]\nname = ${tomlString(name)}\ntype = "flint"\n`;
}
