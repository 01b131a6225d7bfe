// Times the package against other JavaScript extractors. The arguments are the package's entry,
// and 30 s of floats at 16 kHz.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { pathToFileURL } from "node:url";
import Meyda from "meyda";
import { JsPreprocessor } from "parakeet.js/mel";

const ROUNDS = 30;

const [entry, clip] = process.argv.slice(2);
const { default: init, Extractor } = await import(pathToFileURL(entry));
const samples = new Float32Array(new Uint8Array(readFileSync(clip)).buffer);
await init();

function milliseconds(work) {
  const started = performance.now();
  work();
  return performance.now() - started;
}

/** The two take turns, so that both meet the same machine. Each is held to its best time. */
function race(preset, peer, theirs, floor) {
  const extractor = new Extractor(preset, 16000);
  let ourBest = Number.POSITIVE_INFINITY;
  let theirBest = Number.POSITIVE_INFINITY;
  for (let round = 0; round < ROUNDS; round++) {
    for (let repeat = 0; repeat < 3; repeat++) {
      ourBest = Math.min(
        ourBest,
        milliseconds(() => extractor.extract(samples)),
      );
      theirBest = Math.min(theirBest, milliseconds(theirs));
    }
  }
  const ratio = theirBest / ourBest;
  const times = `${ourBest.toFixed(1)} ms | ${theirBest.toFixed(1)} ms`;
  console.log(`| \`${preset}\` | \`${peer}\` | ${times} | ${ratio.toFixed(1)}× | ${floor}× |`);
  if (ratio < floor) {
    process.exitCode = 1;
  }
}

const parakeet = new JsPreprocessor({ nMels: 80 });

function largestDifferenceFromParakeet() {
  const { features, length } = parakeet.process(samples);
  const { data, frames } = new Extractor("nemo-80", 16000).extract(samples);
  // Ours has NeMo's last frame of padding, which theirs does not count.
  assert.equal(frames, length + 1);
  const stride = features.length / 80;
  let largest = 0;
  for (let i = 0; i < length * 80; i++) {
    const theirs = features[(i % 80) * stride + Math.floor(i / 80)];
    largest = Math.max(largest, Math.abs(data[i] - theirs));
  }
  return largest;
}

/** Meyda takes one frame at a time, of a power of two. The sizes are otherwise those of `mfcc`. */
function meyda() {
  Object.assign(Meyda, { sampleRate: 16000, bufferSize: 512, melBands: 24 });
  for (let start = 0; start + 512 <= samples.length; start += 160) {
    assert.equal(Meyda.extract("mfcc", samples.subarray(start, start + 512)).length, 13);
  }
}

const difference = largestDifferenceFromParakeet();
assert.ok(difference < 2e-3, `nemo-80 is ${difference} from parakeet.js`);
console.log(`${cpus()[0].model}, Node ${process.version}`);
console.log(`nemo-80 is within ${difference.toExponential(1)} of parakeet.js`);
console.log("| Preset | Against | Ours | Theirs | Speed | Floor |\n|---|---|--:|--:|--:|--:|");
race("nemo-80", "parakeet.js", () => parakeet.process(samples), 6);
race("mfcc", "meyda", meyda, 50);
