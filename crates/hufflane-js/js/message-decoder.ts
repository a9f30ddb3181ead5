// Receiving what a `HuffmanCodec` sends.

import type { Decoder } from "#native";

import { type Bytes, checkedSize, checkNames, type Owned, viewOf } from "./arguments.js";
import { newDecoder, SHARED_NAMES, type SharedBytes } from "./decoder.js";
import { give, joined, take, workspace } from "./module.js";

export interface MessageDecoderOptions extends SharedBytes {
  /** The most bytes in a message, before compression. The default is 8 MiB. */
  maxMessageLength?: number | undefined;
  /** The window of the messages, in bytes. Without it, one over 176 KiB is refused. */
  window?: number | undefined;
}

export const MESSAGE_NAMES = ["maxMessageLength", "window", ...SHARED_NAMES] as const;
/** These two are those of `HuffmanCodec`. */
export const DEFAULT_MAX_MESSAGE_LENGTH = 8 << 20;
const DEFAULT_MAX_WINDOW = 176 << 10;

/**
 * The garbage collector cannot see the module's memory, and would let dropped codecs pile up in it. So each open one
 * has a buffer that the collector does see. With this size it runs about once for every 500 of them.
 */
const BALLAST_BYTES = 128 << 10;
const ballast = /* @__PURE__ */ new FinalizationRegistry<ArrayBuffer>(() => {});

/** Turns the bytes of one connection into its messages. */
export class MessageDecoder {
  #decoder: Decoder | undefined;
  /** Why the decoder is gone. */
  #failure: unknown;
  #isClosed = false;
  /** The blocks so far of a message that has not ended. */
  #parts: Owned[] = [];

  constructor(options: MessageDecoderOptions = {}) {
    checkNames(options, MESSAGE_NAMES);
    const { maxMessageLength = DEFAULT_MAX_MESSAGE_LENGTH, window = 0 } = options;
    const maxWindow = Math.max(checkedSize(window, "window"), DEFAULT_MAX_WINDOW);
    this.#decoder = newDecoder(true, checkedSize(maxMessageLength, "maxMessageLength"), maxWindow, options);
    ballast.register(this, new ArrayBuffer(BALLAST_BYTES), this);
  }

  /**
   * Takes the next bytes of the connection, which may be cut anywhere, and gives the messages that are then whole.
   * Each is decoded when it is asked for, and any that are left come first in the next call.
   *
   * @throws {HufflaneError} After the good messages, if one is damaged, lost or over a limit. Later calls throw the same.
   */
  decode(bytes: Bytes): IterableIterator<Owned> {
    const input = viewOf(bytes, "the input");
    this.#attempt((decoder) => give(decoder, input));
    return this.#messages();
  }

  /**
   * Says that the connection has ended, and frees the memory at once. Otherwise the garbage collector does.
   * Whole messages that were not asked for are dropped.
   *
   * @throws {HufflaneError} If the connection was cut inside a message.
   */
  close(): void {
    ballast.unregister(this);
    if (!this.#decoder) return;
    this.#attempt((decoder) => {
      while (this.#nextMessage(decoder));
      decoder.end();
    });
    this.#isClosed = true;
    this.#stop(new TypeError("the connection has been closed"));
  }

  *#messages(): Generator<Owned> {
    while (!this.#isClosed) {
      const message = this.#attempt((decoder) => this.#nextMessage(decoder));
      if (!message) return;
      yield message;
    }
  }

  #nextMessage(decoder: Decoder): Owned | undefined {
    for (let length; (length = decoder.next_block(workspace())) !== undefined;) {
      if (length > 0) this.#parts.push(take(length));
      if (decoder.has_message) return joined(this.#parts.splice(0));
    }
    return undefined;
  }

  #attempt<T>(work: (decoder: Decoder) => T): T {
    if (!this.#decoder) throw this.#failure;
    try {
      return work(this.#decoder);
    } catch (error) {
      this.#stop(error);
      throw error;
    }
  }

  #stop(failure: unknown): void {
    this.#decoder?.free();
    this.#decoder = undefined;
    this.#failure = failure;
    this.#parts = [];
  }
}
