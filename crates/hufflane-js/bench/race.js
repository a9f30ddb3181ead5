// Races the built package against zstd in WebAssembly and Node's own zlib.
//
//     node bench/race.js [--rounds N] [--megabytes N] [--level NAME] FILE...
//
// A speed is the best of the rounds, which take turns. Every call returns a new array, and is checked once.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { gunzipSync, gzipSync } from "node:zlib";

import * as zstd from "@bokuweb/zstd-wasm";

import { compress, decompress } from "../lib/index.js";

const { values, positionals: paths } = parseArgs({
  options: {
    rounds: { type: "string", default: "15" },
    megabytes: { type: "string", default: "0" },
    level: { type: "string", multiple: true, default: ["fast", "balanced"] },
  },
  allowPositionals: true,
});
assert(paths.length > 0, "name the files to compress");
await zstd.init();

/** @typedef {(bytes: Uint8Array) => Uint8Array} Call */
/** @typedef {{ size: number, encode: number, decode: number }} Figures */
/** @type {{ name: string, encode: Call, decode: Call }[]} */
const codecs = [
  { name: "zstd -1", encode: (bytes) => zstd.compress(bytes, 1), decode: (bytes) => zstd.decompress(bytes) },
  {
    name: "zlib -1",
    encode: (bytes) => gzipSync(bytes, { level: 1 }),
    decode: (bytes) => gunzipSync(bytes, { chunkSize: 1 << 20 }),
  },
  ...values.level.map((name) => {
    const level = /** @type {import("../lib/index.js").Level} */ (name);
    return { name, encode: (/** @type {Uint8Array} */ bytes) => compress(bytes, { level }), decode: decompress };
  }),
];

/** @type {(call: Call, input: Uint8Array) => number} */
function seconds(call, input) {
  const start = performance.now();
  call(input);
  return (performance.now() - start) / 1000;
}

/** @type {(data: Uint8Array) => Figures[]} */
function race(data) {
  const runs = codecs.map((codec) => {
    const packed = codec.encode(data);
    assert(Buffer.compare(codec.decode(packed), data) === 0);
    return { codec, packed, figures: { size: packed.length / data.length, encode: 0, decode: 0 } };
  });
  for (let round = 0; round < Number(values.rounds); round++) {
    for (const { codec, packed, figures } of runs) {
      figures.encode = Math.max(figures.encode, data.length / seconds(codec.encode, data) / 1e6);
      figures.decode = Math.max(figures.decode, data.length / seconds(codec.decode, packed) / 1e6);
    }
  }
  return runs.map((run) => run.figures);
}

/** @type {(name: string, cells: Figures[]) => void} */
function print(name, cells) {
  const cell = (/** @type {Figures} */ { size, encode, decode }) =>
    [size.toFixed(3), ...[encode, decode].map((speed) => speed.toFixed(speed < 30 ? 2 : 0))].join(" / ");
  console.log(`| ${[name, ...cells.map(cell)].join(" | ")} |`);
}

/** @type {(rows: Figures[][], sum: (values: number[], key: keyof Figures) => number) => Figures[]} */
function summary(rows, sum) {
  return codecs.map((_, index) => {
    const of = (/** @type {keyof Figures} */ key) =>
      sum(
        rows.map((row) => row[index][key]),
        key,
      );
    return { size: of("size"), encode: of("encode"), decode: of("decode") };
  });
}

console.log(`Node ${process.version} on ${cpus()[0].model}: size / encode MB/s / decode MB/s`);
console.log(`| file | ${codecs.map((codec) => codec.name).join(" | ")} |`);
const rows = paths.map((path) => {
  const file = readFileSync(path);
  // A long input repeats the file. Neither level nor peer looks back far enough to gain from a file of 1 MiB or more.
  const copies = Math.max(1, Math.round((Number(values.megabytes) * 1e6) / file.length));
  const row = race(Buffer.concat(Array.from({ length: copies }, () => file)));
  print(basename(path), row);
  return row;
});
const overZstd = rows.map((row) =>
  row.map(({ size, encode, decode }) => ({
    size: size / row[0].size,
    encode: encode / row[0].encode,
    decode: decode / row[0].decode,
  })),
);
/** @type {(values: number[]) => number} */
const mean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
print("geometric mean", summary(rows, mean));
print("mean over zstd", summary(overZstd, mean));
print(
  "worst over zstd",
  summary(overZstd, (values, key) => (key === "size" ? Math.max : Math.min)(...values)),
);
