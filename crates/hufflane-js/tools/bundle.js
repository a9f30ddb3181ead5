// Writes lib/ENTRY.js: one script with the entry point, wasm-bindgen's code and the module itself.

import { readFile } from "node:fs/promises";
import { resolve } from "node:path";

import { build } from "esbuild";

/**
 * Gives each byte a character: the commonest get those that take one byte in a string, and the others two.
 * Gzipped, that is a quarter smaller than base64.
 *
 * @param {Uint8Array} module
 */
function asText(module) {
  const counts = Array.from({ length: 256 }, () => 0);
  for (const byte of module) counts[byte]++;
  const commonestFirst = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const escaped = [...'\0\x07\b\n\v\f\r\x1b"\\'].map((character) => character.charCodeAt(0));
  const codes = Array.from({ length: 256 + escaped.length }, (_, code) => code).filter(
    (code) => !escaped.includes(code),
  );
  const byteOfCode = Array.from(
    { length: 256 + escaped.length },
    (_, code) => commonestFirst[codes.indexOf(code)] ?? 0,
  );
  const characters = Array.from(counts, (_, byte) => String.fromCharCode(codes[commonestFirst.indexOf(byte)]));
  return { text: Array.from(module, (byte) => characters[byte]).join(""), byteOfCode };
}

const entry = process.argv[2];
const module = asText(await readFile(`native/${entry}/native_bg.wasm`));
await build({
  entryPoints: [`js/${entry}.ts`],
  outfile: `lib/${entry}.js`,
  bundle: true,
  format: "esm",
  target: "es2022",
  // Escapes, or base64, would make the gzipped script far larger.
  charset: "utf8",
  minifySyntax: true,
  plugins: [
    {
      name: "module",
      setup(bundler) {
        bundler.onResolve({ filter: /^#native$/ }, () => ({ path: resolve(`native/${entry}/native.js`) }));
        bundler.onResolve({ filter: /^#errors$/ }, () => ({ path: resolve("js/errors.ts") }));
        bundler.onResolve({ filter: /^#binary$/ }, () => ({ path: "binary", namespace: "module" }));
        bundler.onLoad({ filter: /^binary$/, namespace: "module" }, () => ({
          contents: JSON.stringify(module),
          loader: "json",
        }));
      },
    },
  ],
});
