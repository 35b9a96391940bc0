/** The server could not start, could not be reached, or refused what it was given. */
export class UnderstudyError extends Error {
  override readonly name = "UnderstudyError";
}
