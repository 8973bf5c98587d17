export type JsonValue = string | number | boolean | null | JsonValue[] | { [key: string]: JsonValue };
export type Table = { [key: string]: JsonValue };
export type Frontmatter = Table;
export type Status = string | string[] | null;

/** Whether a value is a table of keys, and not a list or a single value. */
export function isTable(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
