export type JsonValue = string | number | boolean | null | JsonValue[] | { [key: string]: JsonValue };
export type Frontmatter = { [key: string]: JsonValue };
export type Status = string | string[] | null;
