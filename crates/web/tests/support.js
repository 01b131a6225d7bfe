import { readFileSync } from "node:fs";

/** The sample's 16-bit values, at 16 kHz. */
export const shorts = new Int16Array(new Uint8Array(readFileSync("talk.wav").subarray(44)).buffer);
export const floats = Float32Array.from(shorts, (sample) => sample / 32768);

/** The values of a signal that is pushed in pieces of seeded sizes, up to `longest`. */
export function streamed(stream, samples, longest) {
  const parts = [];
  let seed = 1;
  for (let start = 0; start < samples.length; ) {
    seed = (seed * 48271) % 2147483647;
    const end = start + (seed % longest);
    parts.push(stream.push(samples.subarray(start, end)));
    start = end;
  }
  parts.push(stream.finish());
  return Float32Array.from(parts.flatMap(({ data }) => [...data]));
}
