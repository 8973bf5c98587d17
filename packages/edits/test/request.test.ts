import { expect, test } from 'vitest';
import { requestOf } from '../src/hooks/request.ts';

const failureFor = (stdout: string) => requestOf({ outcome: 'ok', summary: '', stdout, stderr: '' }).failure;

test.each(['checking\n{"note":{}}', 'checking\n{"message":"m","note":{}}', "{'note': {'body': 'x'}}"])(
  'the request in %j is not dropped in silence',
  (stdout) => expect(failureFor(stdout)).toContain('not one valid JSON object'),
);

test('a hook may log its input', () => {
  expect(failureFor('got {"event":{"payload":{"original":null,"note":{}}}}')).toBeUndefined();
});
