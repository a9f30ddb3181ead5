// Encoding whole buffers and streams, and training dictionaries.

import { Encoder, train } from "#native";

import { type Bytes, checkedFlag, checkedSize, checkNames, type Owned, sliceOf, viewOf } from "./arguments.js";
import { HufflaneError } from "./errors.js";
import { configured, give, joined, take, workspace } from "./module.js";
import { Pipe } from "./pipe.js";

/** In the order of `LEVELS` in src/encoder.rs. */
const LEVELS = ["fast", "balanced", "best", "max"] as const;
const FORMAT_VERSIONS = [1, 2, 3, 4];

/** How hard the encoder works. The decoder need not know. */
export type Level = (typeof LEVELS)[number];

export interface CompressOptions {
  /** The default is `"balanced"`. */
  level?: Level | undefined;
  /** Finds repeats that are up to this many bytes apart, from 1 KiB to 1 GiB. */
  window?: number | undefined;
  /** A saved dictionary. The decoder needs the same one. */
  dictionary?: Bytes | undefined;
  /** An old version of the data, against which a patch is written. The decoder needs the same one. */
  reference?: Bytes | undefined;
  /** Writes an older format, for a reader of an earlier release. */
  formatVersion?: number | undefined;
}

export interface CompressionStreamOptions extends CompressOptions {
  /** Gives out each chunk at once, so that the peer can read it. By default, bytes wait until they fill a block. */
  flush?: boolean | undefined;
  /** Whether flushed chunks may copy from earlier ones. They do by default, except at the level `"fast"`. */
  history?: boolean | undefined;
}

export const COMPRESS_NAMES = ["level", "window", "dictionary", "reference", "formatVersion"] as const;

/** @internal */
export function newEncoder(options: CompressionStreamOptions): Encoder {
  const { level = "balanced", formatVersion, dictionary, reference } = options;
  const [history, window] = [checkedFlag(options.history, "history"), checkedSize(options.window, "window", 1 << 30)];
  if (!LEVELS.includes(level)) {
    throw new HufflaneError("options", `level must be one of ${LEVELS.join(", ")}, and is ${String(level)}`);
  }
  if (formatVersion !== undefined && !FORMAT_VERSIONS.includes(formatVersion)) {
    throw new HufflaneError("options", `formatVersion must be one of the numbers ${FORMAT_VERSIONS.join(", ")}`);
  }
  if (history === false && window !== undefined) {
    throw new HufflaneError("options", "a window needs the history, which is turned off");
  }
  const space = workspace();
  return configured(new Encoder(LEVELS.indexOf(level), formatVersion, history, window), (encoder) => {
    if (dictionary !== undefined) {
      give(space, viewOf(dictionary, "the dictionary"));
      encoder.take_dictionary(space);
    }
    if (reference !== undefined) {
      give(space, viewOf(reference, "the reference"));
      encoder.take_reference(space);
    }
  });
}

/** Gives the output for each block that `bytes` fill, and if it `flushes` for the rest of them too. */
function* write(encoder: Encoder, bytes: Uint8Array, flushes: boolean): Generator<Owned> {
  for (let start = 0, total = bytes.length; start < total;) {
    const slice = sliceOf(bytes, total, start, encoder.wanted());
    give(encoder, slice);
    start += slice.length;
    if (flushes) yield take(encoder.flush(workspace()));
    else if (encoder.wanted() === 0) yield take(encoder.encode(workspace()));
  }
}

/** Compresses `bytes` into one stream, which is the same as Rust's and Python's at that level. */
export function compress(bytes: Bytes, options: CompressOptions = {}): Owned {
  const input = viewOf(bytes, "the input");
  checkNames(options, COMPRESS_NAMES);
  const encoder = newEncoder(options);
  try {
    return joined([...write(encoder, input, false), take(encoder.finish(workspace()))]);
  } finally {
    encoder.free();
  }
}

/** Compresses what is written to it into one stream. */
export class CompressionStream {
  readonly readable: ReadableStream<Owned>;
  readonly writable: WritableStream<Bytes>;

  constructor(options: CompressionStreamOptions = {}) {
    checkNames(options, [...COMPRESS_NAMES, "flush", "history"]);
    const flushes = checkedFlag(options.flush, "flush") ?? false;
    const encoder = newEncoder(options);
    ({ readable: this.readable, writable: this.writable } = new Pipe({
      write: (bytes) => write(encoder, bytes, flushes),
      end: () => [take(encoder.finish(workspace()))],
      free: () => encoder.free(),
    }));
  }
}

/**
 * Makes a saved dictionary from typical messages. It holds pieces of them as they are, up to `size` bytes in all.
 * The default is 16 KiB, and the most is 128 KiB.
 */
export function trainDictionary(samples: Iterable<Bytes>, options: { size?: number | undefined } = {}): Owned {
  checkNames(options, ["size"]);
  const size = checkedSize(options.size, "size", 128 << 10) ?? 16 << 10;
  const copies = Array.from(samples, (sample) => viewOf(sample, "a sample").slice());
  give(workspace(), joined(copies));
  return take(
    train(
      workspace(),
      Uint32Array.from(copies, (sample) => sample.length),
      size,
    ),
  );
}
