// The package types only its main entry, which also loads a writer and stream parsers that we do not use.
declare module '@iarna/toml/parse-string.js' {
  export default function parseString(text: string): Record<string, unknown>;
}
