import { parseToml, type TomlTable } from '@flint/files/toml-parse';
import { mapText } from '@flint/notes/fields';
import type { JsonValue } from '@flint/notes/values';

/** Public: a ready hook, as `flint hooks recipes --json` lists it. */
export interface Recipe {
  name: string;
  description: string;
  on: string;
  /** Its other keys, as the configuration spells them. */
  keys: TomlTable;
}

/**
 * Each table is named [<recipe>.<event>] and holds the keys of a hook. `~/` stands for the folder in which a recipe
 * keeps its notes.
 */
const RECIPES = `
[completion-date.StatusChanged]
description = "Sets completed to today when a note is first done"
matcher = { to = "done", where = { completed = "" } }
actions = [{ set = { completed = "{{ today }}" } }]

[modified-time.FileChanged]
description = "Sets modified to the time of the last edit"
matcher = { source = ["editor", "command", "agent"] }
debounce = 5
actions = [{ set = { modified = "{{ now }}" } }]

[folder-template.FileCreated]
description = "Fills each new note in ~/Meetings from your template note Meeting"
matcher = "~/Meetings/**"
actions = [{ apply_template = "Meeting" }]

[move-by-tag.TagAdded]
description = "Moves a note into ~/People when it is tagged #person"
matcher = { tag = "person" }
actions = [{ move = "~/People" }]

[move-by-property.FieldChanged]
description = "Moves a note into ~/Projects/<project> when its project is set"
matcher = { field = "project", to = { exists = true } }
actions = [{ move = "~/Projects/{{ to }}" }]

[rename-to-title.FieldChanged]
description = "Renames a note's file when its title property changes"
matcher = { field = "title" }
debounce = 2
actions = [{ rename = "{{ frontmatter.title | default: note.title }}" }]

[daily-log.StatusChanged]
description = "Logs each finished note in today's daily note"
matcher = { to = "done" }
actions = [{ append = "- Finished {{ note.link }}", note = "~/Daily/{{ today }}.md", heading = "Log" }]

[log-tasks.TaskChanged]
description = "Logs each checkbox that is ticked in today's daily note"
matcher = { from = { exists = true }, to = "done" }
actions = [{ append = "- Done in {{ note.link }}: {{ task.text }}", note = "~/Daily/{{ today }}.md", heading = "Log" }]

[close-when-ticked.TaskChanged]
description = "Sets a note's status to done when its last open checkbox is ticked"
matcher = { from = { exists = true }, to = "done", open = 0, status = { not = "done" } }
actions = [{ set = { status = "done" } }]

[two-way-relation.FieldChanged]
description = "Keeps the links in related the same from both ends"
matcher = { field = "related" }
actions = [
  { remove = { related = "{{ note.link }}" }, note = "{{ from | reject_exp: 'link', 'to contains link' }}" },
  { add = { related = "{{ note.link }}" }, note = "{{ to | reject_exp: 'link', 'from contains link' }}", skip_missing = true },
]

[tag-by-status.StatusChanged]
description = "Keeps a tag such as #status/done in step with a note's status"
actions = [
  { remove = { tags = "{% if from %}status/{{ from | slugify }}{% endif %}" } },
  { add = { tags = "{% if to %}status/{{ to | slugify }}{% endif %}" } },
]

[remind-before-due.DateReached]
description = "Shows a desktop notice 15 minutes before an unfinished note is due"
matcher = { field = "due", status = { not = ["done", "cancelled"] } }
offset = "-15m"
actions = [{ notify = "{{ note.title }} is due {{ event.payload.date | unlink }}" }]

[roll-overdue.Schedule]
description = "Each midnight, moves the due date of each unfinished, overdue task to today"
cron = "0 0 * * *"
matcher = { status = { exists = true, not = ["done", "cancelled"] }, where = { due = { lt = "today" } } }
actions = [
  { set = { due = "{% if frontmatter.due contains '[[' %}[[{{ today }}]]{% else %}{{ today }}{{ frontmatter.due | date: 'T%H:%M' | remove: 'T00:00' }}{% endif %}" } },
]

[daily-note.Schedule]
description = "Makes today's note in ~/Daily at six each morning"
cron = "0 6 * * *"
actions = [{ create = "~/Daily/{{ today }}.md", body = "## Log" }]

[archive-done.StatusChanged]
description = "Archives a note that has been done for three days"
matcher = { to = "done" }
for = "3d"
actions = [{ archive = true }]

[flag-stale-review.StatusChanged]
description = "Tags a note #stale when it has been in review for a week"
matcher = { to = ["review", "in review", "in-review"] }
for = "1w"
actions = [{ add = { tags = "stale" } }]

[repeat-task.StatusChanged]
description = "Reopens a finished task that has repeat, such as weekly or 3d, with its due date that much later"
matcher = { to = "done", where = { repeat = { exists = true, not = ["false", "no", "none", "never"] } } }
actions = [{ set = { status = "todo", due = "{{ frontmatter.due | default: today | shift: frontmatter.repeat }}" } }]

[git-commit."File*"]
description = "Commits everything to git once no note has changed for a minute"
batch = true
debounce = 60
retries = 3
command = 'git add --all && { git diff --cached --quiet || git commit --quiet --message "Update notes"; }'

[webhook.StatusChanged]
description = "Posts each change of status to WEBHOOK_URL, from the runtime's environment"
retries = 5
actions = [
  { webhook = "{{ env.WEBHOOK_URL }}", json = { text = "{{ note.title }} is now {{ to | default: 'unset' }}" } },
]

[desktop-notice.TagAdded]
description = "Shows a desktop notice when a note is tagged #urgent"
matcher = { tag = "urgent" }
catch_up = false
actions = [{ notify = "Urgent: {{ note.title }}" }]

[format.FileChanged]
description = "Formats a note with Prettier, which must be installed, a minute after its last edit"
debounce = 60
command = '[ ! -f "$FLINT_NOTE_PATH" ] || prettier --write "./$FLINT_NOTE_PATH"'

[rebuild-exports."File*"]
description = "Builds all exports once no note has changed for five seconds"
matcher = ["!Exports/**"]
batch = true
debounce = 5
command = "flint export build"

[start-agent.StatusChanged]
description = "Has Claude Code, which must be installed, work on a note whose status becomes agent"
matcher = { to = "agent" }
timeout = 3600
actions = [
  { set = { status = "in-progress" } },
  { run = 'flint agent run --goal "$FLINT_NOTE_TITLE" -- claude --print "Do the task in the note $FLINT_NOTE_PATH" < /dev/null' },
  { set = { status = "review" } },
]
`;

/** `home` is the watched folder in which a recipe keeps its notes: '' for the Flint's root. */
export function recipesFor(home: string): Recipe[] {
  const inHome = (text: string): string => text.split('~/').join(home === '' ? '' : `${home}/`);
  const recipes = mapText(parseToml(RECIPES, 'The list of recipes') as JsonValue, inHome);
  return Object.entries(recipes as Record<string, Record<string, TomlTable>>).flatMap(([name, byEvent]) =>
    Object.entries(byEvent).map(([on, { description, ...keys }]) => ({
      name,
      description: String(description),
      on,
      keys,
    })),
  );
}
