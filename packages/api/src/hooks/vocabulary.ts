// What a hook can say, for editors and for the dashboard's form. It is read from the configuration's own schemas, so a
// new event, key or action appears in both by itself.

import { ACTIONS } from '@flint/hooks/actions/all';
import { takesKey } from '@flint/hooks/config/event-mistakes';
import { hooksJsonSchema } from '@flint/hooks/config/json-schema';
import { eventHookSchema, operationHookSchema } from '@flint/hooks/config/schema';
import { declarationOf, EVENT_TYPES, matcherKeysOf } from '@flint/hooks/events/all';
import { fitsAState } from '@flint/hooks/events/imagined';
import { MATCHER_KEYS } from '@flint/hooks/match/all-keys';
import type { EventType } from '@flint/hooks/public-types';
import * as z from 'zod/mini';
import { operation } from '../operation.ts';

/** One key of a table. A `constant` can only be true, and a `number` may also be a duration. */
export interface Field {
  key: string;
  shape: 'text' | 'texts' | 'number' | 'flag' | 'constant' | 'table' | 'text-table' | 'any';
  description: string;
}

/** The keys that a hook on some event can have. */
export interface Trigger {
  description?: string;
  matcher: string[];
  options: Field[];
  /** Whether such a hook can be previewed and applied without its event. */
  canApply: boolean;
}

export interface Vocabulary {
  events: Record<string, Trigger>;
  /** For a pattern such as `File*`. */
  pattern: Trigger;
  operation: Trigger;
  /** For each key of a matcher, the conditions that it takes. */
  matcher: Record<string, { description: string; tests: string[] }>;
  /** By the key that names the action. */
  actions: Record<string, { label: string; fields: Field[] }>;
}

type JsonSchema = z.core.JSONSchema.JSONSchema;

export const schema = operation({}, hooksJsonSchema);

export const vocabulary = operation({}, (): Vocabulary => {
  const matcher = Object.keys(MATCHER_KEYS);
  const options = optionsOf(eventHookSchema);
  const triggerOf = (event: EventType): Trigger => ({
    description: declarationOf(event).description,
    matcher: matcherKeysOf(event),
    options: options.filter(({ key }) => takesKey(event, key)),
    canApply: fitsAState({ events: [event] }),
  });
  return {
    events: Object.fromEntries(EVENT_TYPES.map((event) => [event, triggerOf(event)])),
    pattern: { matcher, options, canApply: true },
    operation: { matcher, options: optionsOf(operationHookSchema), canApply: false },
    matcher: Object.fromEntries(
      Object.entries(MATCHER_KEYS).map(([key, { description, conditions = [] }]) => [
        key,
        { description, tests: conditions },
      ]),
    ),
    actions: Object.fromEntries(
      Object.entries(ACTIONS).map(([kind, { label, schema }]) => [kind, { label, fields: fieldsOf(schema) }]),
    ),
  };
});

function optionsOf(hook: z.ZodMiniObject): Field[] {
  return fieldsOf(hook).filter(({ key }) => !['matcher', 'command', 'actions'].includes(key));
}

function fieldsOf(table: z.ZodMiniObject): Field[] {
  const { properties = {} } = z.toJSONSchema(table, { io: 'input' });
  return Object.entries(properties as Record<string, JsonSchema>).map(([key, schema]) => ({
    key,
    shape: shapeOf(schema),
    description: schema.description ?? '',
  }));
}

function shapeOf(schema: JsonSchema): Field['shape'] {
  const types = (schema.anyOf ?? [schema]).flatMap(({ type }) => type ?? []);
  if (schema.const === true) return 'constant';
  if (types.includes('array')) return 'texts';
  if (types.includes('number') || types.includes('integer')) return 'number';
  if (types.includes('boolean')) return 'flag';
  if (types.includes('object'))
    return (schema.additionalProperties as JsonSchema | undefined)?.type === 'string' ? 'text-table' : 'table';
  return types.includes('string') ? 'text' : 'any';
}
