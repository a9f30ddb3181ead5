#!/usr/bin/env -S node --no-warnings --no-turbo-fast-api-calls
// Runs a test program for wasm32-wasip1 in Node's engine, where it sees only the checkout.
// V8's fast calls can crash Node itself in a WASI program (nodejs/node#53087), so they are off.

import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { WASI } from "node:wasi";

const args = process.argv.slice(2);
const checkout = resolve(import.meta.dirname, "..");
const wasi = new WASI({ version: "preview1", args, preopens: { [checkout]: checkout } });
const { instance } = await WebAssembly.instantiate(readFileSync(args[0]), { wasi_snapshot_preview1: wasi.wasiImport });
process.exitCode = wasi.start(instance);
