// What is on screen is always read from the server. The stream only says when to read it again.
import { useEffect, useState } from 'preact/hooks';
import { type ApiError, asApiError, call, request } from './api.ts';

const SHORTEST_REST_MS = 120;
const RECONNECT_MS = 1000;
const changes = new EventTarget();

function announceChange(): void {
  changes.dispatchEvent(new Event('change'));
}

export interface Resource<Data> {
  /** While another path loads, that of the path before. */
  data?: Data;
  error?: ApiError;
  isLoading: boolean;
}

/** Keeps an answer fresh: after each change, and every so often for what the history does not hold. */
export function useResource<Data>(path: string, everyMs = 60_000, isLive = true): Resource<Data> {
  const [state, setState] = useState<{ path?: string; data?: Data; error?: ApiError }>({});
  useEffect(() => {
    let isBusy = false;
    let isStale = false;
    let isOver = false;
    const load = async (): Promise<void> => {
      isStale = true;
      if (isBusy) return;
      isBusy = true;
      while (isStale && !isOver) {
        isStale = false;
        const started = performance.now();
        const result = await call<Data>('GET', path).then(
          (data) => ({ data, error: undefined }),
          (error: unknown) => ({ error: asApiError(error) }),
        );
        if (!isOver) setState((old) => ({ ...(old.path === path && old), ...result, path }));
        // During a flood, the server spends at most a third of its time on this.
        await sleep(Math.max(SHORTEST_REST_MS, 2 * (performance.now() - started)));
      }
      isBusy = false;
    };
    void load();
    if (!isLive) return () => (isOver = true);
    const timer = setInterval(() => document.hidden || load(), everyMs);
    changes.addEventListener('change', load);
    return () => {
      isOver = true;
      clearInterval(timer);
      changes.removeEventListener('change', load);
    };
  }, [path, everyMs, isLive]);
  return { data: state.data, error: state.error, isLoading: state.path !== path };
}

/** Listens to a Flint while the tab is visible: a browser allows all its tabs only six connections to one server. */
export function useStream(base: string): void {
  useEffect(() => {
    let stop = new AbortController();
    const restart = (): void => {
      stop.abort();
      stop = new AbortController();
      if (!document.hidden) void listen(`${base}/events/stream`, stop.signal);
    };
    restart();
    document.addEventListener('visibilitychange', restart);
    return () => {
      stop.abort();
      document.removeEventListener('visibilitychange', restart);
    };
  }, [base]);
}

async function listen(path: string, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    try {
      const reader = (await request(path, { signal })).body?.getReader();
      while (reader && !(await reader.read()).done) announceChange();
    } catch {
      // The list of Flints says when the server is away.
    }
    await sleep(RECONNECT_MS);
  }
}

interface Action<Result> {
  isBusy: boolean;
  error?: ApiError;
  /** What the last work that succeeded gave. */
  result?: Result;
}

/** Something that a button does. */
export function useAction<Result>(): Action<Result> & { run(work: () => Promise<Result>): Promise<void> } {
  const [state, setState] = useState<Action<Result>>({ isBusy: false });
  const run = async (work: () => Promise<Result>): Promise<void> => {
    if (state.isBusy) return;
    setState({ isBusy: true, result: state.result });
    try {
      setState({ isBusy: false, result: await work() });
    } catch (error) {
      setState({ isBusy: false, result: state.result, error: asApiError(error) });
    }
    announceChange();
  };
  return { run, ...state };
}

function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
