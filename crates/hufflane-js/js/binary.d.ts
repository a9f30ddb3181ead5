// The WebAssembly module as text, which tools/bundle.js supplies.

/** A character for each byte of the module. */
export const text: string;
/** The byte that each character code stands for. */
export const byteOfCode: readonly number[];
