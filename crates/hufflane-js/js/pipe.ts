// The two ends of a stream that codes what is written to it.
//
// A TransformStream cannot pause inside a chunk, and a chunk of 9 KB can decode to 1 GB. It also drops the output that
// is queued when it fails, and not every engine tells it of a cancellation.

import { type Bytes, type Owned, viewOf } from "./arguments.js";

/** It works only as far as its output is asked for. */
export interface Coder {
  write(bytes: Uint8Array): Iterable<Owned>;
  end(): Iterable<Owned>;
  free(): void;
}

/** So much output may wait unread, which lets a short stream be written whole before it is read. */
const QUEUE_BYTES = 64 << 10;

export class Pipe {
  readonly readable: ReadableStream<Owned>;
  readonly writable: WritableStream<Bytes>;
  #coder: Coder | undefined;
  #output!: ReadableStreamDefaultController<Owned>;
  #input!: WritableStreamDefaultController;
  /** Why the coder is gone, if not by the end of its input. */
  #reason: unknown;
  /** Resumes whatever waits for the reader. */
  #wake: (() => void) | undefined;

  constructor(coder: Coder) {
    this.#coder = coder;
    this.readable = new ReadableStream<Owned>(
      {
        start: (controller) => void (this.#output = controller),
        pull: () => this.#wake?.(),
        cancel: (reason) => {
          this.#stop(reason);
          this.#input.error(reason);
        },
      },
      { highWaterMark: QUEUE_BYTES, size: (chunk) => chunk.length },
    );
    this.writable = new WritableStream<Bytes>({
      start: (controller) => {
        this.#input = controller;
        // `abort` is called only after the write in progress, which may be waiting for the reader.
        controller.signal.addEventListener("abort", () => this.#abort(controller.signal.reason));
      },
      write: (chunk) => this.#write(chunk).catch((error: unknown) => this.#fail(error)),
      // The last block is made already, so making it wait for the reader would save no memory.
      close: () => {
        try {
          for (const chunk of this.#liveCoder().end()) this.#output.enqueue(chunk);
        } catch (error) {
          this.#fail(error);
        }
        this.#output.close();
        this.#stop(undefined);
      },
    });
  }

  async #write(input: Bytes): Promise<void> {
    for (const chunk of this.#liveCoder().write(viewOf(input, "a chunk"))) {
      if (chunk.length > 0) this.#output.enqueue(chunk);
      await this.#untilQueueIsBelow(QUEUE_BYTES, () => this.#coder !== undefined);
      // The coder may have been freed meanwhile.
      this.#liveCoder();
    }
  }

  #liveCoder(): Coder {
    if (!this.#coder) throw this.#reason;
    return this.#coder;
  }

  async #untilQueueIsBelow(bytes: number, isWanted: () => boolean): Promise<void> {
    while (isWanted() && QUEUE_BYTES - (this.#output.desiredSize ?? QUEUE_BYTES) >= bytes) {
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }

  /** The writer gets the error at once, and the reader after the good blocks. */
  #fail(error: unknown): never {
    if (this.#coder) {
      this.#stop(error);
      void this.#untilQueueIsBelow(1, () => true).then(() => this.#output.error(error));
    }
    throw error;
  }

  #abort(reason: unknown): void {
    if (!this.#coder) return;
    this.#stop(reason);
    this.#output.error(reason);
  }

  #stop(reason: unknown): void {
    this.#coder?.free();
    this.#coder = undefined;
    this.#reason = reason;
    this.#wake?.();
  }
}
