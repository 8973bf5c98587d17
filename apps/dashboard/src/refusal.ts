import { FlintError } from '@flint/api';
import type { ContentfulStatusCode } from 'hono/utils/http-status';

const STATUSES = { not_found: 404, conflict: 409 } as const;
export type CodeWithStatus = keyof typeof STATUSES;

/** A failure with an HTTP status other than 400. */
export class Refusal extends FlintError {
  constructor(
    readonly status: ContentfulStatusCode,
    message: string,
    fix: string,
  ) {
    super(message, fix);
  }
}

/**
 * Gives an operation's failure the status of its code, if that is among `codes`. A route lists the codes that are about
 * its address or its `revision`: an unknown hook is 404 in the address, and a bad request in a query or a body.
 */
export function withStatus(error: unknown, codes: CodeWithStatus[]): unknown {
  if (!(error instanceof FlintError)) return error;
  const code = codes.find((each) => each === error.code);
  return code ? new Refusal(STATUSES[code], error.message, error.fix) : error;
}

export function statusOf(error: Error): ContentfulStatusCode {
  if (error instanceof Refusal) return error.status;
  // `call` wraps an error that is not Flint's own, such as one of the disk, and keeps its message.
  const isForeign = !(error instanceof FlintError) || (error.cause as Error | undefined)?.message === error.message;
  return isForeign ? 500 : 400;
}
