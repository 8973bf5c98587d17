import { SOURCES } from '../../events/event.ts';
import { valueTest } from '../condition-table.ts';
import { ALL_CONDITIONS, type MatcherKey, valueWarning } from '../key.ts';

export const field: MatcherKey = {
  description: 'The frontmatter key that changed; for DateReached, the one that holds the date.',
  conditions: ['not', 'like'],
  actual: (facts) => facts.field,
  warning: valueWarning,
};

export const from: MatcherKey = {
  description: 'The value before; "" is absent. A checkbox is "todo", "done" or its mark.',
  conditions: ALL_CONDITIONS,
  actual: (facts) => facts.from,
  needsChange: true,
  warning: valueWarning,
};

export const to: MatcherKey = {
  description: 'The value after; "" is absent.',
  conditions: ALL_CONDITIONS,
  actual: (facts) => facts.to,
  warning: valueWarning,
};

export const source: MatcherKey = {
  description: `Who made the change: ${SOURCES.join(', ')}.`,
  scope: 'all',
  conditions: ['not', 'like'],
  actual: (facts) => facts.source,
  needsChange: true,
  mistake(value) {
    const isKnown = SOURCES.some((known) => valueTest(value)(known, 0));
    return isKnown ? undefined : `there is no source "${value}". Use one of: ${SOURCES.join(', ')}.`;
  },
  warning: valueWarning,
};
