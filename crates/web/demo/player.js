/** @import { Clip } from "./shapes.js" */

/**
 * Plays a clip, and calls `onTime` with the time for each picture, and with nothing at the end.
 *
 * @param {Clip} clip
 * @param {(seconds: number | undefined) => void} onTime
 * @returns {() => void} What stops it.
 */
export function play(clip, onTime) {
  const context = new AudioContext();
  const buffer = new AudioBuffer({ length: clip.samples.length, sampleRate: clip.rate });
  buffer.copyToChannel(clip.samples, 0);
  const source = new AudioBufferSourceNode(context, { buffer });
  let isPlaying = true;
  const stop = () => {
    if (isPlaying) {
      isPlaying = false;
      context.close();
      onTime(undefined);
    }
  };
  const follow = () => {
    if (isPlaying) {
      onTime(context.currentTime);
      requestAnimationFrame(follow);
    }
  };
  source.onended = stop;
  source.connect(context.destination);
  source.start();
  follow();
  return stop;
}
