import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { crc32 } from "node:zlib";

import * as whole from "hufflane";
import * as half from "hufflane/decode";

import {
  assertSame,
  concat,
  events,
  fault,
  golden,
  goldenPath,
  native,
  noise,
  optionsOf,
  seeded,
  utf8,
} from "./support.js";

const { compress, decompress, HufflaneError, trainDictionary } = whole;
const shared = {
  table: golden("text.table"),
  dictionary: golden("log.dictionary"),
  reference: golden("log.reference"),
};
const listed = String(golden("valid.tsv"))
  .trim()
  .split("\n")
  .map((line) => line.split("\t"));
const log = concat(events(30_000));

for (const [name, entry] of Object.entries({ hufflane: whole, "hufflane/decode": half })) {
  test(`${name} reads each valid golden stream, and refuses each invalid one with an offset`, () => {
    for (const [file, length, crc] of listed) {
      const bytes = entry.decompress(golden(`valid/${file}`), shared);
      assert.deepEqual([bytes.length, crc32(bytes)], [Number(length), parseInt(crc, 16)], file);
    }
    const invalid = readdirSync(goldenPath("invalid"));
    assert(listed.length > 0 && invalid.length > 0);
    for (const file of invalid) {
      assert.throws(
        () => entry.decompress(golden(`invalid/${file}`), shared),
        (error) => error instanceof HufflaneError && error.offset >= 0,
        file,
      );
    }
  });
}

test("every level and setting writes the bytes that the native library does", () => {
  const below = seeded(2);
  const wave = Float32Array.from(
    { length: 100_000 },
    (_, index) => Math.round(1000 * Math.sin(index / 50) + below(4)) / 100,
  );
  const inputs = [new Uint8Array(), utf8("a"), log, log.subarray(0, 1 << 20), new Uint8Array(wave.buffer)];
  const settings = [
    ...["fast", "balanced", "best", "max"].map((level) => ({ level })),
    ...[1, 2, 3].map((formatVersion) => ({ formatVersion })),
    { window: 4 << 20 },
    { dictionary: "log.dictionary" },
    { reference: "log.reference" },
  ];
  // The golden streams hold data for every form.
  const ofEveryForm = listed
    .map(([file]) => decompress(golden(`valid/${file}`), shared))
    .filter((bytes) => bytes.length < 200_000);
  const cases = [
    ...inputs.flatMap((input) => settings.map((one) => [input, one])),
    ...ofEveryForm.map((input) => [input, { level: "best" }]),
  ];
  for (const [input, one] of cases) {
    const [packed, label] = [compress(input, optionsOf(one)), `${input.length} bytes, ${JSON.stringify(one)}`];
    assertSame(packed, native("compress", one, input), label);
    assertSame(half.decompress(packed, shared), input, label);
  }
});

test("any buffer or view stands for its own bytes", () => {
  const bytes = noise(64);
  const inShared = new Uint8Array(new SharedArrayBuffer(64));
  inShared.set(bytes);
  const views = [bytes.buffer, new Float64Array(bytes.buffer), new DataView(bytes.buffer), inShared, inShared.buffer];
  for (const view of [
    ...views,
    concat([utf8("x"), bytes, utf8("y")]).subarray(1, 65),
    runInNewContext("Uint8Array.from(bytes).buffer", { bytes }),
  ]) {
    assertSame(decompress(compress(view)), bytes);
  }
  for (const wrong of [undefined, null, 7, [1, 2], {}]) assert.throws(() => compress(wrong), TypeError);
  assert.throws(() => compress("text"), /TextEncoder/);
  assert.throws(() => decompress(new Blob([])), /arrayBuffer/);
});

test("a result owns its memory, and later calls leave it alone", () => {
  const packed = compress(log);
  const results = [packed, decompress(packed), compress(utf8("a")), decompress(compress(utf8("a")))];
  const copies = results.map((result) => result.slice());
  decompress(compress(noise(20 << 20)));
  assert.deepEqual(
    results.map((result) => result.buffer.byteLength),
    copies.map((copy) => copy.length),
  );
  results.forEach((result, index) => assertSame(result, copies[index]));
});

test("each cut and each changed byte is an error, and the module goes on", () => {
  const input = concat(events(60));
  const packed = compress(input);
  for (let at = 0; at < packed.length; at++) {
    assert.throws(() => decompress(packed.subarray(0, at)), fault("truncated", at));
    try {
      // Some bytes, such as the format's version, can change to another that means the same.
      assertSame(decompress(packed.with(at, packed[at] ^ 0x10)), input);
    } catch (error) {
      assert(error instanceof HufflaneError && error.offset <= packed.length, String(error));
    }
  }
  assert.throws(() => decompress(concat([packed, utf8("junk")])), fault("damaged", packed.length));
  assert.throws(() => decompress(utf8("plain text")), fault("not-hufflane", 0));
  assertSame(decompress(concat([packed, packed])), concat([input, input]));
});

test("random damage to any golden stream never traps", () => {
  const below = seeded(3);
  for (const [file] of listed) {
    for (let round = 0; round < 60; round++) {
      const damaged = golden(`valid/${file}`);
      damaged[below(Math.min(damaged.length, 16 << (round % 12)))] = [below(256), 0xff, 0x7f][round % 3];
      try {
        half.decompress(damaged, { ...shared, maxOutput: 4 << 20 });
      } catch (error) {
        assert(error instanceof HufflaneError, `${file}: ${error}`);
      }
    }
  }
});

test("limits hold to the byte", () => {
  const packed = compress(log, { window: 2 << 20 });
  assertSame(decompress(packed, { maxOutput: log.length, maxWindow: 2 << 20 }), log);
  assert.throws(() => decompress(packed, { maxOutput: log.length - 1 }), fault("limit"));
  assert.throws(() => decompress(packed, { maxOutput: 0 }), fault("limit"));
  assert.throws(() => decompress(packed, { maxWindow: (2 << 20) - 1 }), /maxWindow, or for messages window, allows/);
  assertSame(decompress(packed, { maxOutput: 2 ** 32 + 1, maxWindow: Infinity }), log);
});

test("a wrong option is refused by name", () => {
  const wrong = [
    { level: "fastest" },
    { level: 3 },
    { levl: "fast" },
    { window: 5 },
    { window: 2 ** 32 + 4096 },
    { formatVersion: 260 },
  ];
  for (const options of [
    ...wrong,
    { window: 1 << 20, formatVersion: 3 },
    { dictionary: utf8("no dictionary at all") },
  ]) {
    assert.throws(() => compress(log, options), fault("options"), JSON.stringify(options));
  }
  for (const maxOutput of [-1, NaN, 1.5, "100", null])
    assert.throws(() => decompress(log, { maxOutput }), /maxOutput must/);
  assert.throws(() => decompress(log, { max_output: 5 }), /no option max_output/);
  assert.throws(() => compress(log, "fast"), /must be an object/);
});

test("a trained dictionary shrinks a message, and is needed to read it", () => {
  const dictionaries = Array.from({ length: 10 }, (_, seed) => trainDictionary(events(500, seed), { size: 2048 }));
  const [message] = events(1, 99);
  for (const dictionary of dictionaries) {
    const packed = compress(message, { dictionary });
    assert(packed.length < compress(message).length * 0.7);
    assertSame(half.decompress(packed, { dictionary: dictionaries }), message);
    assert.throws(() => decompress(packed), fault("missing"));
  }
});

test("a dictionary that is cut is a fault of the options, with no offset", () => {
  const dictionary = shared.dictionary.subarray(0, 50);
  assert.throws(() => compress(log, { dictionary }), {
    code: "options",
    offset: undefined,
    message: /^the dictionary/,
  });
  assert.throws(() => trainDictionary(events(9), { size: 1 << 20 }), /at most 131072/);
});
