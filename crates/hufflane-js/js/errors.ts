/** What kind of fault a {@link HufflaneError} reports. Later releases may add codes. */
export type ErrorCode =
  /** The input ends inside a stream or a message. */
  | "truncated"
  /** The input breaks a rule of the format, fails a checksum, or has other bytes after its end. */
  | "damaged"
  /** The input does not start as a stream does. */
  | "not-hufflane"
  /** The format is newer than this release. */
  | "version"
  /** The output, a message or a window is over its limit. */
  | "limit"
  /** The input needs a dictionary, a reference or a table that was not given. */
  | "missing"
  /** There is not enough memory. */
  | "memory"
  /** An option is out of range, or cannot be used with another. */
  | "options";

/** A fault in the data or the options. It is a `TypeError`, as those of the platform's streams are. */
export class HufflaneError extends TypeError {
  override readonly name = "HufflaneError";
  readonly code: ErrorCode;
  /** Where in the compressed input the faulty block starts, or where the input was cut. */
  readonly offset: number | undefined;

  constructor(code: ErrorCode, message: string, offset?: number) {
    // The codec's message has the option's name in Rust.
    super(message.replace("`max_window`", "maxWindow, or for messages window,"));
    this.code = code;
    this.offset = offset;
  }

  /** Each entry point has its own copy of this class, and an error of either is an instance of both. */
  static override [Symbol.hasInstance](value: unknown): value is HufflaneError {
    return value instanceof Error && value.name === "HufflaneError";
  }
}
