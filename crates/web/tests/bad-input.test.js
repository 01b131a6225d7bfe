import assert from "node:assert/strict";
import { afterEach, test } from "node:test";
import init, { Extractor, resample } from "cepstra";
import { floats, streamed } from "./support.js";

await init();
const mfcc = new Extractor("mfcc", 16000);
const expected = mfcc.extract(floats).data;

afterEach(() => {
  assert.deepEqual(mfcc.extract(floats).data, expected);
  assert.deepEqual(new Extractor("mfcc", 16000).extract(floats).data, expected);
});

test("a bad name, text, change or rate is named", () => {
  for (const [call, message] of [
    [["mfc", 16000], /the nearest is `mfcc`/],
    [[null, 16000], /a preset's name .* and is Null/],
    [["mine.toml", 16000], /pass its text/],
    [["bank.cuont = 3", 16000], /bank\.count/],
    [["preset = '\ud800'", 16000], /not valid Unicode/],
    [['{"feature_size": 80}', 16000], /cepstra presets --config/],
    [["mfcc"], /sampleRate must be a number/],
    [["mfcc", "16000"], /sampleRate must be a number/],
    [["mfcc", 2 ** 32 + 16000], /whole number/],
    [["mfcc", Number.NaN], /whole number/],
    [["extract.resample = 16000", 48000, { "signal.sample_rate": 8000 }], /disagree/],
    [["mfcc", 16], /sample rate = 16 is not allowed/],
    [["mfcc", 16000, { bank: { count: 40 } }], /"bank\.count": 40/],
    [["mfcc", 16000, { "bank.low_hz": Number.NaN }], /bank\.low_hz/],
  ]) {
    assert.throws(() => new Extractor(...call), message);
  }
});

test("a configuration that is too large is refused", () => {
  for (const [text, message] of [
    ["bank.count = 4294967336", /bank\.count/],
    ["bank.count = 4000000000", /bank\.count/],
    ["splice = { before = 90000, after = 90000 }", /is not allowed/],
    ["[[join]]\n".repeat(100), /joins/],
    ["[[join]]\n".repeat(1e6), /too large/],
    ["#\n".repeat(1e7), /too large/],
    ["#\n".repeat(1e8), /too large/],
    ["a = {".repeat(5000), /recurs/],
  ]) {
    assert.throws(() => new Extractor(text, 16000), message);
  }
});

test("one that exhausts the module's memory leaves it working", () => {
  // Each of these is allowed, and takes over 30 MB.
  const wide = (i) =>
    `[[join.join]]\noutput = "log-bands"\nbank.count = 80\nsignal.seed = ${i}\n` +
    'normalise = { moments = "mean", scope = "sliding", before = 100000 }\n';
  const group = (first) =>
    `[[join]]\n${Array.from({ length: 64 }, (_, i) => wide(first + i)).join("")}`;
  const text = [0, 64, 128].map(group).join("");
  assert.throws(() => new Extractor(text, 16000), /too large for WebAssembly's memory/);
});

test("a bad sample is placed, and a stream takes none of its piece", () => {
  const stream = mfcc.stream();
  for (const [value, message] of [
    [Number.NaN, /sample 30000 is NaN/],
    [Number.POSITIVE_INFINITY, /sample 30000 .* finite/],
    [20000, /32768/],
  ]) {
    const spoilt = floats.with(30000, value);
    assert.throws(() => mfcc.extract(spoilt), message);
    assert.throws(() => stream.push(spoilt), message);
  }
  assert.deepEqual(streamed(stream, floats, 500), expected);
  assert.throws(() => resample(floats.with(30000, Number.NaN), 16000, 8000), /sample 30000 is NaN/);
});

test("what is not one channel of samples is refused", () => {
  for (const samples of [
    null,
    undefined,
    "talk.wav",
    Buffer.alloc(800),
    floats.buffer,
    [floats],
    [null],
  ]) {
    assert.throws(() => mfcc.extract(samples), /^TypeError: samples must/);
    assert.throws(() => mfcc.stream().push(samples), /^TypeError: samples must/);
  }
});

test("a stream that cannot be had is refused", () => {
  assert.throws(
    () => new Extractor("whisper-80", 16000).stream(),
    /needs the whole clip.*buffered/,
  );
  assert.throws(() => mfcc.stream({ rate: 48000 }), /unknown option `rate`/);
  assert.throws(() => mfcc.stream(48000), /must be an object/);
  assert.throws(() => mfcc.stream({ sampleRate: 5 }), /sample rate = 5/);
});

test("what is freed says so, and a stream outlives its extractor", () => {
  const extractor = new Extractor("mfcc", 16000);
  const stream = extractor.stream();
  extractor.free();
  extractor.free();
  assert.throws(() => extractor.extract(floats), /extractor has been freed/);
  assert.deepEqual(streamed(stream, floats, 500), expected);
  stream.free();
  assert.throws(() => stream.push(floats), /stream has been freed/);
});
