import { compress, CompressionStream, DecompressionStream } from "hufflane";
import { decompress } from "hufflane/decode";

/** Says whether a text comes back from a buffer and from streams, and what a cut stream throws. */
export async function check() {
  const text = "né là, 300 000 fois\n".repeat(300_000);
  const packed = compress(new TextEncoder().encode(text));
  const piped = (stream) => new Response(stream.pipeThrough(new DecompressionStream())).text();
  const streamed = await piped(new Blob([text]).stream().pipeThrough(new CompressionStream()));
  const reader = new Blob([packed.slice(0, 9)]).stream().pipeThrough(new DecompressionStream()).getReader();
  const cut = await reader.read().catch((error) => `${error.code} at ${error.offset}`);
  return [new TextDecoder().decode(decompress(packed)) === text, streamed === text, cut];
}
