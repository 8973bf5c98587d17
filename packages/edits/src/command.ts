import { hostname } from 'node:os';
import { messageOf } from '@flint/files/error';
import type { OperationHook } from '@flint/hooks/config/model';
import { hooksFromFiles } from '@flint/hooks/config/operations';
import { CONFIG_FILE, parseConfig } from '@flint/hooks/config/parse';
import { loadConfig } from '@flint/vault/config-file';
import { isRegistered } from '@flint/workspace/registry';
import { readApproval } from './approval/approval-file.ts';
import { approvalOf } from './approval/check.ts';
import { cliPayload, type Ending, requireTrust, wantedHooks } from './hooks/payloads.ts';
import { runGuards, runObservers } from './hooks/phases.ts';
import { followUp } from './perform.ts';
import { inheritedCallers, type Session, whyUntrusted } from './session.ts';

export interface NoteCommand<Result> extends Pick<Session, 'root' | 'args' | 'origin' | 'tell' | 'askRuntime'> {
  runsHooks: boolean;
  /** Whether it only reads, and so can do without the hooks of a Flint that is not trusted. */
  isListing: boolean;
  work(session: Session): Promise<Result>;
  print(result: Result): void;
}

/** Runs a `flint note` command between the launch and exit hooks. */
export async function runCommand<Result>(command: NoteCommand<Result>): Promise<void> {
  const { root, args, origin, tell, askRuntime } = command;
  const hooks = command.runsHooks ? operationHooksOf(root) : [];
  const session: Session = {
    root,
    args,
    origin,
    tell,
    askRuntime,
    hooks,
    isRegistered: await isRegistered(root),
    callers: inheritedCallers(),
  };
  const observe = async (phase: 'pre' | 'post', operation: 'launch' | 'exit', ending?: Ending): Promise<void> =>
    followUp(session, await runObservers(session, cliPayload(session, phase, operation, ending)));

  const around = (['pre', 'post'] as const).flatMap((phase) =>
    (['launch', 'exit'] as const).map((operation) => cliPayload(session, phase, operation)),
  );
  if (!command.isListing) requireTrust(session, around);
  else if (around.some((payload) => wantedHooks(session, payload).length > 0)) {
    const why = whyUntrusted(session);
    if (why) tell({ level: 'log', text: `Hooks were not run, as ${why}` });
    if (why) session.hooks = [];
  }

  await followUp(session, await runGuards(session, cliPayload(session, 'pre', 'launch')));
  await observe('post', 'launch', { success: true });
  let result: Result;
  try {
    result = await command.work(session);
  } catch (error) {
    for (const phase of ['pre', 'post'] as const)
      await observe(phase, 'exit', { success: false, error: messageOf(error) });
    throw error;
  }
  await observe('pre', 'exit', { success: true });
  command.print(result);
  await observe('post', 'exit', { success: true });
}

/** A guard that an unapproved change has taken out still stops the command. */
function operationHooksOf(root: string): OperationHook[] {
  const { operationHooks } = loadConfig(root);
  const approved = approvalOf(root)?.failure && readApproval(root);
  if (!approved) return operationHooks;
  const files = Object.keys(approved).flatMap((path) => /^hooks\/([^/]+)$/.exec(path)?.[1] ?? []);
  const configured = parseConfig(approved[CONFIG_FILE]?.text ?? '', hostname()).operationHooks;
  return [...operationHooks, ...configured, ...hooksFromFiles(files, hostname())];
}
