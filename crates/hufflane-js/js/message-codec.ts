// Both directions of a connection with a `HuffmanCodec`.

import type { Encoder } from "#native";

import { type Bytes, checkedFlag, checkNames, listOf, type Owned, viewOf } from "./arguments.js";
import { type Level, newEncoder } from "./encoder.js";
import { HufflaneError } from "./errors.js";
import {
  DEFAULT_MAX_MESSAGE_LENGTH,
  MESSAGE_NAMES,
  MessageDecoder,
  type MessageDecoderOptions,
} from "./message-decoder.js";
import { configured, give, take, workspace } from "./module.js";

/** Given several dictionaries, it decodes with any of them and encodes with the last. */
export interface MessageCodecOptions extends MessageDecoderOptions {
  /** The default is `"balanced"`. */
  level?: Level | undefined;
  /** Lets each message that is sent copy from those before it. It is off unless there is a `window`. */
  history?: boolean | undefined;
  /** The default is 2, or 3 with a history or a dictionary, or 4 with a window or a reference. */
  formatVersion?: number | undefined;
}

/** Frames, compresses and checks the messages of one connection. One message in is one message out. */
export class MessageCodec extends MessageDecoder {
  #encoder: Encoder | undefined;
  readonly #maxMessageLength: number;

  constructor(options: MessageCodecOptions = {}) {
    checkNames(options, [...MESSAGE_NAMES, "level", "history", "formatVersion"]);
    const { level, history, formatVersion, ...receiving } = options;
    super(receiving);
    const { window, reference, maxMessageLength = DEFAULT_MAX_MESSAGE_LENGTH } = receiving;
    const sending = {
      level,
      history,
      formatVersion,
      window,
      reference,
      dictionary: listOf(receiving.dictionary).at(-1),
    };
    this.#maxMessageLength = maxMessageLength;
    try {
      this.#encoder = configured(newEncoder(sending), (encoder) =>
        encoder.write_messages(history ?? window !== undefined),
      );
    } catch (error) {
      super.close();
      throw error;
    }
  }

  /**
   * The bytes to send for `message`. With `history: false` it neither copies from other messages nor lets them copy from
   * it. Send a secret so, since lengths show what a message has in common with earlier ones.
   *
   * @throws {HufflaneError} If the message is over the limit. The connection can go on.
   */
  encode(message: Bytes, options: { history?: boolean | undefined } = {}): Owned {
    const [input, encoder] = [viewOf(message, "a message"), this.#liveEncoder()];
    checkNames(options, ["history"]);
    const inHistory = checkedFlag(options.history, "history") ?? true;
    if (input.length > this.#maxMessageLength) {
      const text = `a message of ${input.length} bytes is over the limit of ${this.#maxMessageLength} bytes`;
      throw new HufflaneError("limit", text);
    }
    give(encoder, input);
    return take(encoder.encode_message(inHistory, workspace()));
  }

  /** The bytes to send so that the next message depends on nothing before it. A new receiver can start after them. */
  endHistory(): Owned {
    return take(this.#liveEncoder().end_history(workspace()));
  }

  override close(): void {
    this.#encoder?.free();
    this.#encoder = undefined;
    super.close();
  }

  #liveEncoder(): Encoder {
    if (!this.#encoder) throw new TypeError("the connection has been closed");
    return this.#encoder;
  }
}
