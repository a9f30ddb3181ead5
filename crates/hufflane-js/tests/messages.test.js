import assert from "node:assert/strict";
import { test } from "node:test";

import { MessageCodec } from "hufflane";
import { MessageDecoder } from "hufflane/decode";

import { assertSame, concat, events, fault, native, noise, optionsOf, pieces, seeded, utf8 } from "./support.js";

const empty = new Uint8Array();
const messages = [
  ...events(300),
  empty,
  empty,
  noise(300_000),
  concat(events(40_000)),
  empty,
  new Uint8Array(1 << 20),
  ...events(50),
];
const wireOf = (codec, sent) => concat(sent.map((message) => codec.encode(message)));

function assertReceived(decoder, chunks, expected) {
  const received = [...chunks].flatMap((chunk) => [...decoder.decode(chunk)]);
  decoder.close();
  assert.equal(received.length, expected.length);
  received.forEach((message, index) => assertSame(message, expected[index]));
}

for (const settings of [
  {},
  { level: "fast", formatVersion: 1 },
  { history: true },
  { history: true, level: "best", formatVersion: 4 },
  { window: 4 << 20 },
  { dictionary: "log.dictionary" },
  { dictionary: "log.dictionary", history: true },
  { dictionary: "log.dictionary", window: 1 << 20 },
  { reference: "log.reference", history: true },
]) {
  test(`it speaks with HuffmanCodec in the same bytes: ${JSON.stringify(settings)}`, () => {
    const [codec, below] = [new MessageCodec(optionsOf(settings)), seeded(1)];
    const sent = wireOf(codec, messages);
    const echoed = native("echo", settings, sent);
    assertSame(echoed, sent);
    assertReceived(
      codec,
      pieces(echoed, () => below(3000)),
      messages,
    );
  });
}

test("it receives from a clone of a used HuffmanCodec", () => {
  const echoed = native("echo", { history: true, cloned: true }, wireOf(new MessageCodec(), events(5)));
  assertReceived(
    new MessageDecoder(),
    pieces(echoed, () => 1),
    events(5),
  );
});

test("a receiver can join after the history is ended, and an old one goes on", () => {
  const codec = new MessageCodec({ history: true });
  assert.equal(codec.endHistory().length, 0);
  const [early, ending, again, late] = [
    wireOf(codec, events(9)),
    codec.endHistory(),
    codec.endHistory(),
    wireOf(codec, events(9, 2)),
  ];
  assert.deepEqual([ending.length, again.length], [5, 0]);
  assertReceived(new MessageDecoder(), [late], events(9, 2));
  assertReceived(new MessageDecoder(), [early, ending, late], [...events(9), ...events(9, 2)]);
});

test("a message outside the history shows nothing of what it has in common", () => {
  const secret = noise(200);
  const codec = new MessageCodec({ history: true });
  const sent = [
    codec.encode(secret, { history: false }),
    codec.encode(secret),
    codec.encode(secret, { history: false }),
    codec.encode(secret),
  ];
  assert.deepEqual(
    sent.map((bytes) => bytes.length > 200),
    [true, true, true, false],
  );
  assertReceived(codec, sent, Array(4).fill(secret));
});

test("a lost message is an error after the good ones, and stays one", () => {
  const codec = new MessageCodec({ history: true });
  const [first, , third] = events(3).map((event) => codec.encode(event));
  const received = codec.decode(concat([first, third]));
  assertSame(received.next().value, events(1)[0]);
  assert.throws(() => received.next(), fault("damaged", first.length));
  assert.throws(() => codec.decode(first), fault("damaged", first.length));
  assert(codec.encode(utf8("the other direction goes on")).length > 0);
});

test("closing is an error unless the connection stands between messages", () => {
  for (const history of [false, true]) {
    const codec = new MessageCodec({ history });
    const sent = [utf8("a short one"), new Uint8Array(3 << 20), empty].map((message) => codec.encode(message));
    const [wire, bounds] = [concat(sent), [0, 1, 2, 3].map((count) => concat(sent.slice(0, count)).length)];
    for (let at = 0; at <= wire.length; at++) {
      const decoder = new MessageDecoder();
      assert.equal(
        [...decoder.decode(wire.subarray(0, at))].length,
        bounds.findLastIndex((bound) => bound <= at),
      );
      if (bounds.includes(at)) decoder.close();
      else assert.throws(() => decoder.close(), fault("truncated", at));
      decoder.close();
    }
    codec.close();
    assert.throws(() => codec.encode(empty), /closed/);
    assert.throws(() => codec.decode(empty), /closed/);
  }
});

test("messages that were not asked for come first in the next call", () => {
  const codec = new MessageCodec();
  const [first] = codec.decode(wireOf(codec, events(3)));
  assertSame(first, events(1)[0]);
  assertReceived(codec, [empty], events(3).slice(1));
});

test("the limit is on each message in both directions, and a window must be allowed", () => {
  const limited = new MessageCodec({ history: true, maxMessageLength: 100 });
  assert.throws(() => limited.encode(noise(101)), fault("limit"));
  assertReceived(limited, [wireOf(limited, Array(5).fill(noise(100)))], Array(5).fill(noise(100)));
  const long = new MessageCodec().encode(new Uint8Array(3 << 20));
  assert.throws(() => [...new MessageDecoder({ maxMessageLength: (3 << 20) - 1 }).decode(long)], fault("limit"));
  const windowed = new MessageCodec({ window: 1 << 20 }).encode(utf8("hello"));
  assert.throws(() => [...new MessageDecoder().decode(windowed)], fault("limit"));
  assertReceived(new MessageDecoder({ window: 1 << 20 }), [windowed], [utf8("hello")]);
  for (const options of [
    { history: true, formatVersion: 2 },
    { history: false, window: 1 << 20 },
    { history: "yes" },
    { maxOutput: 5 },
  ]) {
    assert.throws(() => new MessageCodec(options), fault("options"));
  }
});

test("a message can be the reason to close", () => {
  const codec = new MessageCodec();
  let count = 0;
  for (const message of codec.decode(wireOf(codec, [utf8("one"), empty, utf8("three")]))) {
    count++;
    if (message.length === 0) codec.close();
  }
  assert.equal(count, 2);
});
