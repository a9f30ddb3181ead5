// What the tests share. tests/run starts them in a folder of their own, where the packed package is installed.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

import { HufflaneError } from "hufflane";

export const checkout = process.env.HUFFLANE_CHECKOUT;
export const examples = process.env.HUFFLANE_EXAMPLES;
assert(checkout && examples, "start the tests with tests/run");

export const goldenPath = (name) => join(checkout, "tests/golden", name);
export const golden = (name) => readFileSync(goldenPath(name));
export const utf8 = (text) => new TextEncoder().encode(text);
export const concat = (parts) => new Uint8Array(Buffer.concat(parts));
export const assertSame = (actual, expected, label) =>
  assert(Buffer.compare(actual, expected) === 0, label ?? "the bytes differ");

/** A seeded source of whole numbers below a limit. */
export function seeded(seed) {
  return (limit) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit);
}

export function noise(length, seed = 1) {
  const below = seeded(seed);
  return Uint8Array.from({ length }, () => below(256));
}

export function events(count, seed = 1) {
  const below = seeded(seed);
  return Array.from({ length: count }, (_, id) =>
    utf8(`{"id":${id},"sensor":"boiler-${below(5)}","celsius":${below(900) / 10}}\n`),
  );
}

export function* pieces(bytes, nextLength) {
  for (let start = 0; start < bytes.length;) yield bytes.subarray(start, (start += nextLength()));
}

/** Runs tests/peer.rs. A dictionary or a reference is the name of a golden file. */
export function native(job, settings, input) {
  const words = Object.entries(settings).map(([name, value]) => `${name}=${isFile(name) ? goldenPath(value) : value}`);
  return execFileSync(join(examples, "peer"), [job, ...words], { input, maxBuffer: Infinity });
}

const isFile = (name) => name === "dictionary" || name === "reference";
export const optionsOf = (settings) =>
  Object.fromEntries(Object.entries(settings).map(([name, value]) => [name, isFile(name) ? golden(value) : value]));

/** For `assert.throws`: an error of the package with that code, and with any offset in its message too. */
export const fault = (code, offset) => (error) => {
  assert(error instanceof HufflaneError, String(error));
  assert.equal(error.code, code, error.message);
  if (offset !== undefined) assert.equal(error.offset, offset);
  if (error.offset !== undefined) assert(error.message.startsWith(`at byte ${error.offset}: `));
  return true;
};

export async function through(stream, chunks) {
  return new Uint8Array(await new Response(ReadableStream.from(chunks).pipeThrough(stream)).arrayBuffer());
}
