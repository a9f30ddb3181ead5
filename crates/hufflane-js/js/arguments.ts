// Checks on what callers pass, since JavaScript's types check nothing when it runs.

import { HufflaneError } from "./errors.js";

/** Any buffer, typed array or `DataView`, which stands for its bytes. */
export type Bytes = ArrayBufferLike | ArrayBufferView;

/** A `Uint8Array` that has all of its own `ArrayBuffer`. It is spelt so for TypeScript both before and after 5.7. */
export type Owned = ReturnType<Uint8Array["slice"]>;

function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

/** A view of the same memory. It goes by the kind and not the class, which a frame or a test runner has its own copy of. */
export function viewOf(bytes: Bytes, name: string): Uint8Array {
  if (ArrayBuffer.isView(bytes)) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const kind = kindOf(bytes);
  if (kind === "ArrayBuffer" || kind === "SharedArrayBuffer") return new Uint8Array(bytes);
  const hints: Record<string, string> = {
    String: "; encode text with a TextEncoder",
    Blob: '; await its arrayBuffer(), or set a WebSocket\'s binaryType to "arraybuffer"',
  };
  throw new TypeError(`${name} must be an ArrayBuffer or a typed array, and is of type ${kind}${hints[kind] ?? ""}`);
}

/** The next `length` bytes of a chunk that had `total`. A buffer that is transferred or shrunk would otherwise end early. */
export function sliceOf(chunk: Uint8Array, total: number, start: number, length: number): Uint8Array {
  if (chunk.length !== total) throw new TypeError("a chunk was detached or resized before its write had finished");
  return chunk.subarray(start, start + length);
}

/** Refuses an unknown option, since a misspelt limit would be no limit. */
export function checkNames(options: object, names: readonly string[]): void {
  const kind = kindOf(options);
  if (kind !== "Object") throw new TypeError(`the options must be an object, and are of type ${kind}`);
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new HufflaneError("options", `there is no option ${unknown} here, only ${names.join(", ")}`);
  }
}

export function checkedSize<T extends number | undefined>(size: T, name: string, most = Infinity): T {
  if (typeof size === "number" && size > most) {
    throw new HufflaneError("options", `${name} is at most ${most} bytes, and is ${size}`);
  }
  if (size === undefined || size === Infinity || (Number.isInteger(size) && size >= 0)) return size;
  throw new HufflaneError("options", `${name} must be a whole number of bytes, and is the ${typeof size} ${size}`);
}

export function checkedFlag(flag: boolean | undefined, name: string): boolean | undefined {
  if (flag === undefined || typeof flag === "boolean") return flag;
  throw new HufflaneError("options", `${name} must be true or false`);
}

export function listOf(dictionaries: Bytes | readonly Bytes[] | undefined): readonly Bytes[] {
  return dictionaries === undefined ? [] : [dictionaries].flat();
}
