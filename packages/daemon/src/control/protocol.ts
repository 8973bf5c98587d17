import type { NoteLocation } from '@flint/edits/plan/plan';
import type { IndexState } from '@flint/edits/search/indexed-vault';
import type { Problem } from '@flint/engine/problems';
import type { Failure } from '@flint/files/error';
import type { Install } from '@flint/platform/build';

/** In the state folder. A client sends one line of JSON and gets one back. */
export const SOCKET = 'control.sock';

/** Public: this is `flint runtime status --json`. */
export interface RuntimeStatus {
  id: string;
  path: string;
  name: string;
  status: 'running' | 'paused' | 'degraded' | 'stopped';
  pid: number | null;
  startedAt: string | null;
  /** Of the running process; null when stopped, and for 0.1.0, which does not say. */
  version: string | null;
  /** Tells two builds of one version apart. */
  build: string | null;
  /** Since this start. */
  eventCount: number;
  notes: number;
  /** Enabled event hooks. */
  hooks: number;
  queued: number;
  problems: Problem[];
}

/** `ready` is `status`, but fails on a runtime that is stopping. `wake` has it look at its queue. */
export type ControlRequest =
  | { op: 'status' | 'ready' | 'stop' | 'wait' | 'pause' | 'wake' | 'index' }
  | { op: 'resume'; discard: boolean }
  /** Asks it to restart as this install, if that is newer. */
  | { op: 'upgrade'; install: Install }
  | { op: 'locate'; run: number };

export interface Answers {
  status: RuntimeStatus;
  ready: RuntimeStatus;
  stop: { pid: number };
  wait: object;
  pause: object;
  wake: object;
  index: { state?: IndexState };
  upgrade: { isAccepted: boolean };
  locate: { note: NoteLocation | null };
  resume: { wasPaused: boolean; discarded: number };
}

export type ControlResponse = { answer: unknown } | { failure: Failure };
