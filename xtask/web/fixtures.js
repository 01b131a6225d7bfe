// Extracts the cases that the xtask left in the current folder, which it then judges. The
// arguments are their sample rates, and a line of output is a case's number of values per frame.

import { readFileSync, writeFileSync } from "node:fs";
import init, { Extractor } from "cepstra";

await init();
for (const [i, rate] of process.argv.slice(2).entries()) {
  const samples = new Float32Array(new Uint8Array(readFileSync(`${i}.samples`)).buffer);
  const extractor = new Extractor(readFileSync(`${i}.toml`, "utf8"), Number(rate));
  const { data, valuesPerFrame } = extractor.extract(samples);
  extractor.free();
  writeFileSync(`${i}.features`, data);
  console.log(String(valuesPerFrame));
}
