import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Worker } from "node:worker_threads";
import init, { Extractor } from "cepstra";

test("nothing works before `init`, and a failed one can be tried again", async () => {
  assert.throws(() => new Extractor("mfcc", 16000), /await init\(\)/);
  await assert.rejects(init("missing.wasm"), /ENOENT/);
  await assert.rejects(init(new Response("", { status: 404 })), /status 404/);
  const page = new Response("<p>", { headers: { "content-type": "text/html" } });
  await assert.rejects(init(page), /is a web page/);
  await assert.rejects(init(new Uint8Array(8)), WebAssembly.CompileError);
  await init(readFileSync("node_modules/cepstra/cepstra.wasm"));
  assert.equal(new Extractor("mfcc", 16000).valuesPerFrame, 13);
});

test("it runs in a worker", async () => {
  const script = `import("cepstra").then(async ({ default: init, Extractor }) => {
    await init();
    const { frames } = new Extractor("mfcc", 16000).extract(new Float32Array(16000));
    require("node:worker_threads").parentPort.postMessage(frames);
  })`;
  assert.deepEqual(await once(new Worker(script, { eval: true }), "message"), [98]);
});
