import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { setImmediate as turn } from "node:timers/promises";

import { compress, CompressionStream, decompress, DecompressionStream, MessageCodec } from "hufflane";

import { events, utf8 } from "./support.js";

const OBJECTS = 100_000;

// The package shows nobody its memory, so the test takes it as the module starts.
let memory;
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(Instance, parameters) {
    const instance = new Instance(...parameters);
    memory = instance.exports.memory;
    return instance;
  },
});

const [event] = events(1);
const [packed, flushed] = [compress(event), new MessageCodec({ history: true }).encode(event)];

/** How much the module's memory grows, once the first hundred uses have made its working memory. */
async function growth(use) {
  for (let index = 0; index < 100; index++) await use(index);
  const before = memory.buffer.byteLength;
  for (let index = 0; index < OBJECTS; index++) await use(index);
  return memory.buffer.byteLength - before;
}

// These never give the event loop a turn, so the garbage collector frees nothing for them.

test("streams free their memory however they end", async () => {
  const endings = [
    (writer) => writer.close(),
    (writer) => writer.abort(),
    (_, reader) => reader.cancel(),
    (writer) => writer.write(null),
    (writer) => writer.write(utf8("junk, which is not a block")).then(() => writer.close()),
  ];
  const use = async (index) => {
    const [stream, input] =
      index % 2 ? [new DecompressionStream(), flushed] : [new CompressionStream({ flush: true }), event];
    const [writer, reader] = [stream.writable.getWriter(), stream.readable.getReader()];
    await Promise.all([writer.write(input), reader.read()]);
    await endings[index % endings.length](writer, reader).catch(() => {});
  };
  assert.equal(await growth(use), 0);
});

test("whole buffers, refused options and closed codecs leave nothing behind", async () => {
  const use = () => {
    decompress(compress(event));
    assert.throws(() => decompress(packed.subarray(0, 20)));
    assert.throws(() => new MessageCodec({ history: true, formatVersion: 2 }));
    const codec = new MessageCodec({ history: true });
    assert.equal([...codec.decode(codec.encode(event))].length, 1);
    codec.close();
  };
  assert.equal(await growth(use), 0);
});

test("codecs that are only dropped are collected as they go", async (context) => {
  const use = async (index) => {
    const codec = new MessageCodec({ history: true });
    assert.equal([...codec.decode(codec.encode(event))].length, 1);
    if (index % 10 === 0) await turn();
  };
  const grown = await growth(use);
  context.diagnostic(`the memory grew by ${grown >> 20} MiB`);
  assert(grown < 256 << 20);
});

test("running out of memory is an error, after which the package works", () => {
  const script = `
    import assert from "node:assert/strict";
    import * as hufflane from "hufflane";
    const [bytes, held] = [new Uint8Array(999), []];
    assert.throws(() => hufflane.trainDictionary([bytes]), { code: "memory" });
    assert.throws(() => hufflane.decompress(new Uint8Array(40 << 20)), { code: "memory" });
    assert.throws(() => { for (;;) held.push(new hufflane.MessageDecoder()); }, { code: "memory" });
    held.forEach((decoder) => decoder.close());
    assert.deepEqual(hufflane.decompress(hufflane.compress(bytes)), bytes);`;
  execFileSync(process.execPath, ["--wasm-max-mem-pages=64", "--input-type=module"], { input: script });
});
