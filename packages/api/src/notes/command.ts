import { hostname } from 'node:os';
import { askForIndex } from '@flint/daemon/client/requests';
import { readApproval } from '@flint/edits/approval/approval-file';
import { approvalOf } from '@flint/edits/approval/check';
import { cliPayload, type Ending, requireTrust, wantedHooks } from '@flint/edits/hooks/payloads';
import { runGuards, runObservers } from '@flint/edits/hooks/phases';
import { followUp } from '@flint/edits/perform';
import { inheritedCallers, inheritedOrigin, type Session, whyUntrusted } from '@flint/edits/session';
import { messageOf } from '@flint/files/error';
import { TEST_COPIES } from '@flint/files/locations';
import type { OperationHook } from '@flint/hooks/config/model';
import { NoteScope } from '@flint/hooks/config/note-scope';
import { hooksFromFiles } from '@flint/hooks/config/operations';
import { CONFIG_FILE, parseConfig } from '@flint/hooks/config/parse';
import { loadConfig } from '@flint/vault/config-file';
import { isRegistered } from '@flint/workspace/registry';
import type { Context } from '../operation.ts';
import { recoverFirst } from './recover-first.ts';

interface NoteCommand {
  /** False runs no operation hooks. */
  hooks?: boolean;
  /** The note that it is about, as the caller named it. */
  note?: string;
  /** Whether it only reads, and so can do without the hooks of a Flint that is not trusted. */
  isListing?: boolean;
}

/** A hook that is being tested works on a copy of its note. That lies in a hidden folder, which otherwise holds no notes. */
class TestCopies extends NoteScope {
  override hasNote(path: string): boolean {
    return path.startsWith(`${TEST_COPIES}/`) && path.endsWith('.md');
  }
}

/** Does the work of a note operation between the launch and exit hooks. */
export async function runCommand<Result>(
  context: Context,
  { hooks = true, note, isListing }: NoteCommand,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const { root, args, tell } = context;
  await recoverFirst(context);
  const session: Session = {
    root,
    scope: note?.includes(`${TEST_COPIES}/`) ? new TestCopies({ watch: [TEST_COPIES], ignore: [] }) : undefined,
    args,
    origin: inheritedOrigin(root),
    tell,
    askRuntime: askForIndex(root),
    hooks: hooks ? operationHooksOf(root) : [],
    isRegistered: await isRegistered(root),
    callers: inheritedCallers(),
  };
  const observe = async (phase: 'pre' | 'post', operation: 'launch' | 'exit', ending?: Ending): Promise<void> =>
    followUp(session, await runObservers(session, cliPayload(session, phase, operation, ending)));

  const around = (['pre', 'post'] as const).flatMap((phase) =>
    (['launch', 'exit'] as const).map((operation) => cliPayload(session, phase, operation)),
  );
  if (!isListing) requireTrust(session, around);
  else if (around.some((payload) => wantedHooks(session, payload).length > 0)) {
    const why = whyUntrusted(session);
    if (why) tell({ level: 'log', text: `Hooks were not run, as ${why}` });
    if (why) session.hooks = [];
  }

  await followUp(session, await runGuards(session, cliPayload(session, 'pre', 'launch')));
  await observe('post', 'launch', { success: true });
  let result: Result;
  try {
    result = await work(session);
  } catch (error) {
    for (const phase of ['pre', 'post'] as const)
      await observe(phase, 'exit', { success: false, error: messageOf(error) });
    throw error;
  }
  await observe('pre', 'exit', { success: true });
  context.onResult?.(result);
  await observe('post', 'exit', { success: true });
  return result;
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
