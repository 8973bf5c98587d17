// Lines such as `**Path:** /home/me/code`, which the notes of references and connections have.

const lineOf = (label: string): RegExp => new RegExp(`^\\*\\*${label}:\\*\\*[ \\t]*(.*)`, 'm');

export function labelledValue(text: string, label: string): string | undefined {
  return lineOf(label).exec(text)?.[1]?.trim() || undefined;
}

/** Changes the first such line, if there is one. */
export function withLabelledValue(text: string, label: string, value: string): string {
  return text.replace(lineOf(label), () => `**${label}:** ${value}`);
}

export function hasLabel(text: string, label: string): boolean {
  return lineOf(label).test(text);
}
