/** The result of `work`, or undefined if it throws. It is for questions to which any failure means "no" or "unknown". */
export function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
