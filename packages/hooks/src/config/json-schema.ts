import * as z from 'zod/mini';
import { ACTIONS } from '../actions/all.ts';
import { declarationOf, EVENT_TYPES } from '../events/all.ts';
import { eventHookSchema, operationHookSchema, runtimeSchema } from './schema.ts';

/** A JSON Schema of flint-hooks.toml, in draft 7, which TOML editors know. The tables come from the validators. */
export function hooksJsonSchema(): object {
  const tablesOf = (definition: string): object => {
    const table = { $ref: `#/definitions/${definition}` };
    return { anyOf: [{ type: 'array', items: table }, table] };
  };
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'flint-hooks.toml',
    type: 'object',
    properties: {
      runtime: converted(runtimeSchema),
      hooks: {
        description: 'Hooks, by event or by phase:type:operation. A quoted name may hold *.',
        type: 'object',
        properties: Object.fromEntries(
          EVENT_TYPES.map((type) => [
            type,
            { description: `Runs when ${declarationOf(type).description}.`, ...tablesOf('eventHook') },
          ]),
        ),
        patternProperties: {
          '^[^:]*[*?{][^:]*$': tablesOf('eventHook'),
          '^(pre|post|[*]):[^:]+:[^:]+$': tablesOf('operationHook'),
        },
        additionalProperties: false,
      },
    },
    additionalProperties: false,
    definitions: { eventHook: eventHookTable(), operationHook: converted(operationHookSchema) },
  };
}

/** The validator leaves the actions, and the choice between them and a command, to checks with better messages. */
function eventHookTable(): object {
  const list = z.array(z.union(Object.values(ACTIONS).map(({ schema }) => schema))).check(z.minLength(1));
  const actions = z
    .optional(list)
    .register(z.globalRegistry, z.globalRegistry.get(eventHookSchema.shape.actions) ?? {});
  return {
    ...converted(z.extend(eventHookSchema, { actions })),
    oneOf: [{ required: ['command'] }, { required: ['actions'] }],
  };
}

function converted(schema: z.ZodMiniType): object {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, { target: 'draft-7', io: 'input' });
  return rest;
}
