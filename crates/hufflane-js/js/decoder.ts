// Decoding whole buffers and streams.

import { Decoder } from "#native";

import { type Bytes, checkedSize, checkNames, listOf, type Owned, sliceOf, viewOf } from "./arguments.js";
import { HufflaneError } from "./errors.js";
import { configured, give, peek, take, workspace } from "./module.js";
import { Pipe } from "./pipe.js";

/** What the encoder had, and the decoder needs too. */
export interface SharedBytes {
  /** A saved dictionary, or several. A stream names the one that it needs. */
  dictionary?: Bytes | readonly Bytes[] | undefined;
  /** The old version of the data, if the stream is a patch. */
  reference?: Bytes | undefined;
  /** A saved shared table. */
  table?: Bytes | undefined;
}

export interface DecompressOptions extends SharedBytes {
  /** The most bytes of output. There is no limit by default, so set one for input that you do not trust. */
  maxOutput?: number | undefined;
  /** The largest window that a stream may declare, in bytes. The default is 128 MiB. */
  maxWindow?: number | undefined;
}

export const SHARED_NAMES = ["dictionary", "reference", "table"] as const;
/** As in every other reader. */
const DEFAULT_MAX_WINDOW = 128 << 20;
/** A long chunk goes into the module's memory, which never shrinks, by so many bytes at a time. */
const SLICE_BYTES = 1 << 20;

/** @internal */
export function newDecoder(hasMessages: boolean, limit: number, maxWindow: number, shared: SharedBytes): Decoder {
  const space = workspace();
  return configured(new Decoder(hasMessages, limit, maxWindow), (decoder) => {
    for (const dictionary of listOf(shared.dictionary)) {
      give(space, viewOf(dictionary, "a dictionary"));
      decoder.take_dictionary(space);
    }
    if (shared.reference !== undefined) {
      give(space, viewOf(shared.reference, "the reference"));
      decoder.take_reference(space);
    }
    if (shared.table !== undefined) {
      give(space, viewOf(shared.table, "the table"));
      decoder.take_table(space);
    }
  });
}

function streamDecoder(options: DecompressOptions): Decoder {
  checkNames(options, ["maxOutput", "maxWindow", ...SHARED_NAMES]);
  const { maxOutput = Infinity, maxWindow = DEFAULT_MAX_WINDOW } = options;
  return newDecoder(false, checkedSize(maxOutput, "maxOutput"), checkedSize(maxWindow, "maxWindow"), options);
}

/** Decodes each whole block that the decoder has, and gives its length. */
function* blocks(decoder: Decoder): Generator<number> {
  for (let length; (length = decoder.next_block(workspace())) !== undefined;) yield length;
}

function allocated(length: number): Owned {
  try {
    return new Uint8Array(length);
  } catch {
    throw new HufflaneError("memory", `there is no room for an output of ${length} bytes; use a DecompressionStream`);
  }
}

/**
 * Restores one stream, or several in a row.
 *
 * @throws {HufflaneError} If the input is cut short, damaged or over a limit.
 */
export function decompress(bytes: Bytes, options: DecompressOptions = {}): Owned {
  const input = viewOf(bytes, "the input");
  const decoder = streamDecoder(options);
  try {
    give(decoder, input);
    // Without a length, the blocks are decoded only to find the first fault.
    const total = decoder.decoded_len();
    const output = allocated(total ?? 0);
    let filled = 0;
    for (const length of blocks(decoder)) {
      if (total !== undefined) output.set(peek(length), filled);
      filled += length;
    }
    decoder.end();
    return output;
  } finally {
    decoder.free();
  }
}

/** Restores what is written to it. Each block can be read as soon as its last byte has been written. */
export class DecompressionStream {
  readonly readable: ReadableStream<Owned>;
  readonly writable: WritableStream<Bytes>;

  constructor(options: DecompressOptions = {}) {
    const decoder = streamDecoder(options);
    ({ readable: this.readable, writable: this.writable } = new Pipe({
      *write(bytes) {
        for (let start = 0, total = bytes.length; start < total; start += SLICE_BYTES) {
          give(decoder, sliceOf(bytes, total, start, SLICE_BYTES));
          for (const length of blocks(decoder)) yield take(length);
        }
      },
      end() {
        decoder.end();
        return [];
      },
      free: () => decoder.free(),
    }));
  }
}
