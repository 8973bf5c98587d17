export const FIRST_NOTE_PATH = 'Mesh/(System) Flint Init.md';

export const FIRST_NOTE = `---
id: {{uuid}}
created: {{date}}
---

# {{name}}

Say here what this Flint is for. People and agents read this note first.

| Folder | Holds |
|---|---|
| Mesh | Your notes |
| Media | Images and other attachments |
| Shards | Prompt packages for agents |
| Mods | Set-up for outside tools |
| Imports | Notes taken from other Flints |
| Exports | Notes built for sharing |
| Workspace | Code and other resources that the notes are about |

\`flint.toml\` declares what belongs here, and \`flint sync\` makes it so.
`;
