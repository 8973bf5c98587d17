import { installLoginService, loginService, uninstallLoginService } from '@flint/daemon/client/login-service';
import { operation } from '../operation.ts';
import { rootOf, runtime } from './status.ts';

/** The text of the file that `install` would write. */
export const service = operation({}, (_, { root }) => loginService(root).content);

export const install = operation({}, (_, { root }) => installLoginService(root));

export const uninstall = operation({ runtime }, (input, context) => ({
  file: uninstallLoginService(rootOf(input.runtime, context)) ?? null,
}));
