// The entry point "hufflane/decode": the decoding half alone.

export type { Bytes } from "./arguments.js";
export { decompress, DecompressionStream, type DecompressOptions } from "./decoder.js";
export { type ErrorCode, HufflaneError } from "./errors.js";
export { MessageDecoder, type MessageDecoderOptions } from "./message-decoder.js";
