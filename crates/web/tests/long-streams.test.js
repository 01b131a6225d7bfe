import assert from "node:assert/strict";
import { test } from "node:test";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import init, { Extractor } from "cepstra";
import { floats } from "./support.js";

// The package keeps its instance to itself, so the memory is caught as the instance is made.
let memory;
WebAssembly.Instance = class extends WebAssembly.Instance {
  constructor(...call) {
    super(...call);
    memory = this.exports.memory;
  }
};
setFlagsFromString("--expose-gc");
const collect = runInNewContext("gc");
await init();

test("memory is flat over an hour at 48 kHz, in pieces of 20 ms", (context) => {
  const extractor = new Extractor("kaldi-fbank80+pitch", 16000, { "deltas.order": 2 });
  const stream = extractor.stream({ sampleRate: 48000 });
  let frames = 0;
  const after = (minutes) => {
    for (let i = 0; i < minutes * 3000; i++) {
      frames += stream.push(floats.subarray((i % 45) * 960, ((i % 45) + 1) * 960)).frames;
    }
    collect();
    return { module: memory.buffer.byteLength, heap: process.memoryUsage().heapUsed };
  };
  const early = after(1);
  const late = after(59);
  context.diagnostic(
    `after a minute ${JSON.stringify(early)}, after an hour ${JSON.stringify(late)}`,
  );
  assert.equal(frames + stream.finish().frames, 1 + Math.floor((3600 * 16000 - 400) / 160));
  assert.equal(late.module, early.module);
  assert.ok(late.heap - early.heap < 1e6);
});

test("a stream goes on past 2³² samples", () => {
  const text = 'output = "frames"\nframe = { length = "2 samples", hop = "65536 samples" }';
  const stream = new Extractor(text, 48000).stream();
  const piece = new Int16Array(2 ** 24);
  for (let i = 0; i < 2 ** 8 + 2; i++) {
    assert.equal(stream.push(piece).frames, 2 ** 8);
  }
});
