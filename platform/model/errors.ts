/** A failure that the user can mend. It is shown as `place: message`, with no stack trace. */
export class UserError extends Error {
  /** Where the cause lies, as `file:line`. */
  readonly place: string | undefined;

  constructor(message: string, place?: string) {
    super(message);
    this.place = place;
  }
}

/** Wrong usage or syntax, found before anything ran: exit code 2. */
export class UsageError extends UserError {}

export function describeError(error: unknown): string {
  if (error instanceof UserError && error.place) return `${error.place}: ${error.message}`;
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | null | undefined)?.code;
}
