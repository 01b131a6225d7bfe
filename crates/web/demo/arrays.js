/**
 * @param {Float32Array[]} parts
 * @returns {Float32Array<ArrayBuffer>}
 */
export function joined(parts) {
  const all = new Float32Array(parts.reduce((length, part) => length + part.length, 0));
  let filled = 0;
  for (const part of parts) {
    all.set(part, filled);
    filled += part.length;
  }
  return all;
}
