import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { checkout } from "./support.js";

const installed = (name) => readFileSync(join("node_modules/hufflane", name));

test("the downloads are within their sizes", (context) => {
  for (const [name, limit] of Object.entries({ "lib/decode.js": 100_000, "lib/index.js": 300_000 })) {
    const { length } = gzipSync(installed(name));
    context.diagnostic(`${name} is ${length} bytes gzipped`);
    assert(length <= limit);
  }
});

test("the package has the workspace's version", () => {
  const [, version] = /^version = "(.*)"$/m.exec(readFileSync(join(checkout, "Cargo.toml"), "utf8"));
  assert.equal(JSON.parse(installed("package.json")).version, version);
});

test("the examples of the manual and of the package's page run, and pass the type checker", () => {
  const pages = [readFileSync(join(checkout, "docs/javascript.md"), "utf8"), String(installed("README.md"))];
  // One that is marked `javascript` needs a server, and is only checked.
  const examples = pages.flatMap((page) => [...page.matchAll(/^```(js|javascript)\n(.*?)^```/gms)]);
  assert(examples.length >= 4);
  const files = examples.map(([, mark, code], index) => {
    writeFileSync(`example-${index}.ts`, code);
    if (mark === "js") execFileSync(process.execPath, ["--input-type=module"], { input: code });
    return `example-${index}.ts`;
  });
  const flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "--types", "node"];
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags, ...files], { stdio: "inherit" });
});
