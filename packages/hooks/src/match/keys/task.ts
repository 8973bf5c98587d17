import { ALL_CONDITIONS, AS_TEXT, type MatcherKey, textWarning } from '../key.ts';

export const text: MatcherKey = {
  description: 'All that follows a checkbox on its line. For a part, use { like = "*part*" }.',
  conditions: ['not', 'like'],
  warning: textWarning,
};

export const heading: MatcherKey = {
  description: 'The nearest heading above a checkbox; "" is none.',
  conditions: ['not', 'like', 'exists'],
  warning(written) {
    const bare = /^#{1,6} +(.+)/.exec(written)?.[1];
    return bare ? { message: AS_TEXT, fix: `Leave out the marks: ${JSON.stringify(bare)}.` } : textWarning(written);
  },
};

export const open: MatcherKey = {
  description: "How many of the note's checkboxes are now neither done nor cancelled.",
  conditions: ALL_CONDITIONS,
};
