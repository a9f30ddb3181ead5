// The entry point "hufflane".

export * from "./decode.js";
export {
  compress,
  CompressionStream,
  type CompressionStreamOptions,
  type CompressOptions,
  type Level,
  trainDictionary,
} from "./encoder.js";
export { MessageCodec, type MessageCodecOptions } from "./message-codec.js";
