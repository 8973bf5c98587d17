import { loginService } from '@flint/daemon/client/login-service';
import { writeAtomic } from '@flint/files/atomic-write';
import { expect, test, vi } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { checkLoginService } from '../src/doctor/service-check.ts';

test.runIf(process.platform === 'linux')('a unit of 0.1.0 is reported when its Node is gone, or will go', () => {
  const box = new Sandbox().write({ 'flint.cjs': '', node: '', 'Cellar/node/22.1.0/bin/node': '' });
  vi.stubEnv('XDG_CONFIG_HOME', box.root);
  const levelsWith = (node: string) => {
    const unit = `[Service]\nExecStart="${box.path(node)}" "${box.path('flint.cjs')}" "runtime" "start" "/notes"\n`;
    writeAtomic(loginService('/notes').file, unit);
    return checkLoginService('/notes').map(({ level }) => level);
  };
  expect(checkLoginService('/notes')).toEqual([]);
  expect(['node', 'Cellar/node/22.1.0/bin/node', 'gone'].map(levelsWith)).toEqual([[], ['warning'], ['error']]);
  writeAtomic(loginService('/notes').file, '');
  expect(checkLoginService('/notes')).toMatchObject([{ level: 'error' }]);
});
