import { FlintError } from '@flint/api';
import type { ContentfulStatusCode } from 'hono/utils/http-status';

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

export function statusOf(error: Error): ContentfulStatusCode {
  if (error instanceof Refusal) return error.status;
  // `call` wraps an error that is not Flint's own, such as one of the disk, and keeps its message.
  const isForeign = !(error instanceof FlintError) || (error.cause as Error | undefined)?.message === error.message;
  return isForeign ? 500 : 400;
}
