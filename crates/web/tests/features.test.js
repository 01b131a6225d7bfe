// The values themselves are judged by the fixtures of `regress`.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import init, { Extractor, instructionSet, presets, resample, version } from "cepstra";
import { floats, shorts, streamed } from "./support.js";

await init();

test("it says what it is", () => {
  const manifest = createRequire(import.meta.url).resolve("cepstra/package.json");
  assert.equal(version(), JSON.parse(readFileSync(manifest)).version);
  assert.equal(instructionSet(), "simd128");
  assert.deepEqual(presets()[0], {
    name: "mfcc",
    family: "dft",
    summary: "24 mel filters; Hönig's baseline",
  });
});

test("an extractor describes its frames", () => {
  const extractor = new Extractor("mfcc+pitch", 16000);
  const { data, frames, valuesPerFrame } = extractor.extract(floats.subarray(0, 16000));
  assert.deepEqual([frames, valuesPerFrame, data.length], [98, 15, 98 * 15]);
  assert.equal(extractor.frameCount(16000), 98);
  assert.ok(Math.abs(extractor.frameTime(10) - 0.1125) < 1e-4);
  assert.deepEqual(extractor.columnNames.slice(12), ["c12", "f0", "strength"]);
  assert.deepEqual([extractor.notes, extractor.longestSeconds], [[], Number.POSITIVE_INFINITY]);
  assert.equal(new Extractor("gemma4", 48000, { "signal.overflow": "cut" }).longestSeconds, 30);
  assert.equal(extractor.extract([]).frames, 0);
});

test("every preset gives the same bits whole and streamed, at two rates", () => {
  for (const { name } of presets()) {
    for (const rate of [16000, 44100]) {
      const extractor = new Extractor(name, rate);
      const whole = extractor.extract(floats);
      assert.equal(whole.frames, extractor.frameCount(floats.length), name);
      const stream = extractor.stream({ buffered: extractor.needsWholeClip });
      assert.deepEqual(streamed(stream, shorts, 700), whole.data, name);
      stream.push(floats.subarray(0, 5000));
      stream.reset();
      assert.deepEqual(streamed(stream, floats, 40000), whole.data, name);
      stream.free();
      extractor.free();
    }
  }
});

test("every kind of array gives the same bits, and a result outlives the next call", () => {
  const extractor = new Extractor("mfcc", 16000);
  const { data } = extractor.extract(floats);
  const copy = data.slice();
  for (const samples of [shorts, Float64Array.from(floats), [...floats]]) {
    assert.deepEqual(extractor.extract(samples).data, copy);
  }
  extractor.extract(new Float32Array(4_000_000));
  assert.deepEqual(data, copy);
});

test("resampling keeps a tone, at usual rates and at odd ones", () => {
  const tone = (rate) =>
    Float32Array.from({ length: rate }, (_, n) => Math.sin((2000 * Math.PI * n) / rate));
  const expected = tone(16000);
  for (const rate of [8000, 44100, 48000, 47999]) {
    const ours = resample(tone(rate), rate, 16000);
    assert.equal(ours.length, 16000);
    const errors = ours.map((sample, n) => Math.abs(sample - expected[n])).subarray(2000, 14000);
    assert.ok(Math.max(...errors) < 1e-5, `${Math.max(...errors)} from ${rate} Hz`);
  }
});

test("extractors and streams resample as `resample` does", () => {
  const narrow = resample(shorts, 48000, 16000);
  const whisper = new Extractor("whisper-80", 48000);
  assert.deepEqual([whisper.sampleRate, whisper.analysisRate], [48000, 16000]);
  assert.match(whisper.notes[0], /resampled from 48000 to 16000 Hz/);
  assert.deepEqual(whisper.extract(floats), new Extractor("whisper-80", 16000).extract(narrow));
  const mfcc = new Extractor("mfcc", 16000);
  assert.deepEqual(
    streamed(mfcc.stream({ sampleRate: 48000 }), floats, 300),
    mfcc.extract(narrow).data,
  );
});

test("changes, TOML and a file that the command saved all give one front-end", () => {
  const changes = {
    "bank.count": 40,
    "frame.hop": "5ms",
    "affine.scale": [1e-7],
    "signal.sample_rate": 8000,
  };
  const changed = new Extractor("kaldi-fbank", 16000, changes);
  const expected = changed.extract(floats);
  assert.deepEqual([expected.frames, expected.valuesPerFrame], [539, 40]);
  const saved = [
    '\ufeffpreset = "kaldi-fbank"',
    'bank.count = 40\r\nframe.hop = "5ms"\r\naffine.scale = [1e-7]',
    '[extract]\r\nformat = "npy"\r\nresample = 8000',
  ];
  for (const text of [changed.toToml(), saved.join("\r\n")]) {
    assert.deepEqual(new Extractor(text, 16000).extract(floats), expected);
  }
});

test("frames that voice activity drops are not counted", () => {
  const extractor = new Extractor("kaldi-mfcc+kaldi-vad", 16000, { "vad.drop": true });
  const padded = Float32Array.of(...new Float32Array(16000), ...floats);
  const { data, frames, valuesPerFrame } = extractor.extract(padded);
  assert.ok(frames > 100 && frames < extractor.frameCount(floats.length) + 5);
  assert.equal(data.length, frames * valuesPerFrame);
});
