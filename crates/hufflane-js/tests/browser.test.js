import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { after, test } from "node:test";
import { Worker } from "node:worker_threads";

import { chromium } from "playwright-core";
import { build, createServer, preview } from "vite";

import { examples } from "./support.js";

const PASSED = [true, true, "truncated at 9"];
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
  ],
});
after(() => browser.close());

/** Opens `url`, lets `use` work on the page, and expects no error from it. */
async function visit(url, use) {
  const [page, errors] = [await browser.newPage(), []];
  page.on("pageerror", (error) => errors.push(error));
  try {
    await page.goto(url);
    await use(page);
  } finally {
    await page.close();
    assert.deepEqual(errors, []);
  }
}

test("without a bundler, the example's page shows both feeds live and what they save", async (context) => {
  const server = spawn(join(examples, "feed"), { stdio: ["ignore", "pipe", "inherit"] });
  context.after(() => server.kill());
  const [url] = /http\S+/.exec(await once(server.stdout, "data"));
  await visit(url, async (page) => {
    for (const id of ["socket", "body"]) {
      await page.waitForFunction((id) => parseInt(document.querySelector(`#${id} p`).textContent) >= 30, id);
      const [summary, shown] = await page.evaluate(
        (id) => [
          document.querySelector(`#${id} p`).textContent,
          [...document.querySelectorAll(`#${id} li`)].map((item) => item.textContent),
        ],
        id,
      );
      const [count, restored, received, saved] = summary.match(/\d+/g).map(Number);
      assert(saved === restored - received && saved > restored / 2, summary);
      assert.deepEqual(
        shown.map((text) => JSON.parse(text).number),
        Array.from({ length: 10 }, (_, index) => count - 10 + index),
      );
    }
    const note = "<b>é</b> stays text";
    await page.fill("input", note);
    await page.click("button");
    await page.waitForFunction(
      (note) => [...document.querySelectorAll("li")].some((item) => item.textContent === note),
      note,
    );
  });
});

const loopback = { host: "127.0.0.1", port: 0 };
const config = { root: "tests/app", logLevel: "error", server: loopback, preview: loopback };
const servers = {
  "Vite's development server": async () => (await createServer(config)).listen(),
  "a build by Vite": () => build(config).then(() => preview(config)),
};
for (const [name, start] of Object.entries(servers)) {
  test(`both entry points work in a page and in a worker, from ${name}`, async (context) => {
    const server = await start();
    context.after(() => server.close());
    await visit(server.resolvedUrls.local[0], async (page) => {
      const results = await page.waitForFunction(() => globalThis.results);
      assert.deepEqual(await results.jsonValue(), [PASSED, PASSED]);
    });
  });
}

test("both entry points work in a worker of Node", async () => {
  const code = `import("./tests/app/check.js").then(async ({ check }) => require("node:worker_threads").parentPort.postMessage(await check()))`;
  assert.deepEqual(await once(new Worker(code, { eval: true }), "message"), [PASSED]);
});
