import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate as turn } from "node:timers/promises";

import { compress, CompressionStream, decompress, DecompressionStream } from "hufflane";

import { assertSame, concat, events, fault, noise, pieces, seeded, through, utf8 } from "./support.js";

const log = concat(events(50_000));
const ends = (stream) => [stream.writable.getWriter(), stream.readable.getReader()];
/** So many zeros, in 9 bytes for each MiB. */
const bomb = (mebibytes) => concat(Array(mebibytes).fill(compress(new Uint8Array(1 << 20))));

test("the bytes are those of a whole buffer, however the chunks are cut", async () => {
  const below = seeded(1);
  for (const options of [{}, { level: "fast" }, { window: 2 << 20 }]) {
    const packed = await through(
      new CompressionStream(options),
      pieces(log, () => below(300_000)),
    );
    assertSame(packed, compress(log, options));
    assertSame(
      await through(
        new DecompressionStream(),
        pieces(packed, () => below(5000)),
      ),
      log,
    );
  }
  assert.equal(decompress(await through(new CompressionStream(), [])).length, 0);
  assertSame(await through(new DecompressionStream(), [compress(noise(3 << 20)).buffer]), noise(3 << 20));
  assertSame(
    await through(
      new DecompressionStream(),
      pieces(compress(utf8("byte by byte")), () => 1),
    ),
    utf8("byte by byte"),
  );
});

test("each flushed chunk can be read before the next is written", async () => {
  for (const options of [{}, { level: "fast" }, { history: false }, { window: 1 << 20 }]) {
    const packer = new CompressionStream({ flush: true, ...options });
    const [writer, reader] = ends({
      writable: packer.writable,
      readable: packer.readable.pipeThrough(new DecompressionStream()),
    });
    for (const event of events(200)) {
      await writer.write(event);
      assertSame((await reader.read()).value, event);
    }
    await writer.close();
    assert((await reader.read()).done);
  }
});

test("a short stream can be written whole before it is read", async () => {
  const { readable, writable } = new CompressionStream();
  const writer = writable.getWriter();
  await writer.write(utf8("hello"));
  await writer.close();
  assertSame(decompress(await new Response(readable).arrayBuffer()), utf8("hello"));
});

test("a write waits for the reader, even inside one chunk", async () => {
  const [writer, reader] = ends(new DecompressionStream());
  const input = bomb(2000);
  const before = process.memoryUsage().arrayBuffers;
  let isWritten = false;
  const writing = writer.write(input).then(() => (isWritten = true));
  assert.equal((await reader.read()).value.length, 1 << 20);
  await turn();
  assert(!isWritten && writer.desiredSize <= 0);
  assert(process.memoryUsage().arrayBuffers - before < 8 << 20);
  await reader.cancel("enough");
  await assert.rejects(writing, (reason) => reason === "enough");
});

test("cancelling the output cancels the source, and aborting the input fails the reader", async () => {
  let cancel;
  const cancelled = new Promise((resolve) => (cancel = resolve));
  await new ReadableStream({ cancel }).pipeThrough(new CompressionStream()).cancel("gone");
  assert.equal(await cancelled, "gone");

  for (const input of [new Uint8Array(), bomb(10)]) {
    const [writer, reader] = ends(new DecompressionStream());
    const writing = writer.write(input).catch(() => {});
    await turn();
    await writer.abort("stop");
    await assert.rejects(reader.read(), (reason) => reason === "stop");
    await writing;
  }
});

test("the good blocks come before the error", async () => {
  const good = concat([compress(utf8("one")), compress(utf8("two"))]);
  const [writer, reader] = ends(new DecompressionStream());
  await assert.rejects(writer.write(concat([good, utf8("junk")])), fault("damaged", good.length));
  await turn();
  assertSame((await reader.read()).value, utf8("one"));
  assertSame((await reader.read()).value, utf8("two"));
  await assert.rejects(reader.read(), fault("damaged", good.length));
});

test("a cut, a limit and a chunk that is no bytes are each a TypeError, as the platform's are", async () => {
  const packed = compress(concat(events(20)));
  for (let at = 0; at < packed.length; at++) {
    await assert.rejects(through(new DecompressionStream(), [packed.subarray(0, at)]), fault("truncated", at));
  }
  await assert.rejects(through(new DecompressionStream({ maxOutput: 3 << 20 }), [bomb(4)]), fault("limit"));
  await assert.rejects(through(new DecompressionStream(), [utf8("junk")]), TypeError);
  await assert.rejects(through(new CompressionStream(), ["text"]), TypeError);
  assert.throws(() => new CompressionStream("gzip"), TypeError);
});

test("streams that take turns do not disturb each other", async () => {
  const inputs = [log, noise(2 << 20), concat(events(30_000, 2))];
  const roundTrip = async (input) =>
    through(
      new DecompressionStream(),
      pieces(
        await through(
          new CompressionStream(),
          pieces(input, () => 70_000),
        ),
        () => 9000,
      ),
    );
  (await Promise.all(inputs.map(roundTrip))).forEach((output, index) => assertSame(output, inputs[index]));
});

test("a chunk that is detached while its write waits is an error, and no short stream", async () => {
  for (const [stream, chunk] of [
    [new CompressionStream(), noise(3 << 20)],
    [new DecompressionStream(), compress(noise(3 << 20))],
  ]) {
    const writing = assert.rejects(stream.writable.getWriter().write(chunk), /detached/);
    await turn();
    structuredClone(chunk.buffer, { transfer: [chunk.buffer] });
    await assert.rejects(new Response(stream.readable).arrayBuffer(), /detached/);
    await writing;
  }
});

test("closing waits for no reader, and an abort after it takes nothing away", async () => {
  const { readable, writable } = new CompressionStream();
  const writer = writable.getWriter();
  await writer.write(noise(300_000));
  await Promise.all([writer.close(), writer.abort("late")]);
  assertSame(decompress(await new Response(readable).arrayBuffer()), noise(300_000));
});
