import { SOURCES } from '../../events/event.ts';
import { valueTest } from '../condition-table.ts';
import { ALL_CONDITIONS, type MatcherKey } from '../key.ts';

export const field: MatcherKey = {
  description: 'The frontmatter key that changed; for DateReached, the one that holds the date.',
  conditions: ['not', 'like'],
};

export const from: MatcherKey = {
  description: 'The value before; "" is absent. A checkbox is "todo", "done" or its mark.',
  conditions: ALL_CONDITIONS,
  needsChange: true,
};

export const to: MatcherKey = {
  description: 'The value after; "" is absent.',
  conditions: ALL_CONDITIONS,
};

export const source: MatcherKey = {
  description: `Who made the change: ${SOURCES.join(', ')}.`,
  scope: 'all',
  conditions: ['not', 'like'],
  needsChange: true,
  mistake(value) {
    const isKnown = SOURCES.some((known) => valueTest(value)(known, 0));
    return isKnown ? undefined : `there is no source "${value}". Use one of: ${SOURCES.join(', ')}.`;
  },
};
