// The WebAssembly module, and the copying of bytes into and out of it.

import { byteOfCode, text } from "#binary";
import { initSync, Workspace } from "#native";

import type { Owned } from "./arguments.js";

let loaded: { memory: WebAssembly.Memory; workspace: Workspace } | undefined;

/** The module is in the script, a character for each byte, so no bundler or server has a second file to find. */
function load(): NonNullable<typeof loaded> {
  if (loaded) return loaded;
  const module = new Uint8Array(text.length);
  for (let index = 0; index < module.length; index++) module[index] = byteOfCode[text.charCodeAt(index)] ?? 0;
  const { memory } = initSync({ module });
  return (loaded = { memory, workspace: new Workspace() });
}

/** Compiles the module at the first call, so that importing the package costs nothing. */
export function workspace(): Workspace {
  return load().workspace;
}

export function give(taker: { room(length: number): number }, bytes: Uint8Array): void {
  // Making room can grow the memory, which replaces its buffer.
  const address = taker.room(bytes.length);
  new Uint8Array(load().memory.buffer, address, bytes.length).set(bytes);
}

/** The result of the last call, until the next. It must be copied before any caller's code runs. */
export function peek(length: number): Uint8Array {
  return new Uint8Array(load().memory.buffer, workspace().output_address(), length);
}

export function take(length: number): Owned {
  return peek(length).slice();
}

/** Lets `configure` finish making `native`, and frees it if that fails. */
export function configured<T extends { free(): void }>(native: T, configure: (native: T) => void): T {
  try {
    configure(native);
    return native;
  } catch (error) {
    native.free();
    throw error;
  }
}

export function joined(parts: readonly Owned[]): Owned {
  if (parts.length === 1 && parts[0]) return parts[0];
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let filled = 0;
  for (const part of parts) {
    whole.set(part, filled);
    filled += part.length;
  }
  return whole;
}
