import { areShorts, asSamples, pieces, wholeNumber } from "./arguments.js";
import { allocating, engine } from "./engine.js";

/** @type {typeof import("./types.js").resample} */
export function resample(samples, from, to) {
  const input = asSamples(samples);
  const { Resampler } = engine().native;
  const resampler = allocating(
    () => new Resampler(wholeNumber("from", from), wholeNumber("to", to)),
  );
  try {
    const output = new Float32Array(Math.ceil((input.length * to) / from));
    let filled = 0;
    for (const [piece] of pieces(input)) {
      const floats = areShorts(piece) ? Float32Array.from(piece, (value) => value / 32768) : piece;
      const done = resampler.push(floats);
      output.set(done, filled);
      filled += done.length;
    }
    output.set(resampler.finish(), filled);
    return output;
  } finally {
    resampler.free();
  }
}
