// The card of the recording: its name, its waveform, and its buttons.

import { find } from "./dom.js";
import { download, wavOf } from "./downloads.js";
import { drawWaveform } from "./lines.js";
import { play } from "./player.js";
import { moveCursor, Plot } from "./plot.js";

/** @import { Clip, Span } from "./shapes.js" */

const plot = new Plot(find("#recording", HTMLElement), (place) => moveCursor(place?.across));
const playButton = find("#play", HTMLButtonElement);
const saveButton = find("#save", HTMLButtonElement);
/** @type {(() => void) | undefined} */
let stopPlaying;

/** @param {Clip} clip */
export function showClip(clip) {
  const seconds = clip.samples.length / clip.rate;
  const span = { from: 0, to: seconds };
  describe(clip.name, seconds, clip.rate, clip.remark);
  plot.show(span, (context) => drawWaveform(context, { ...clip, start: 0 }, span));
  saveButton.hidden = !clip.isFromMicrophone;
  saveButton.onclick = () => download(wavOf(clip), `${clip.name}.wav`);
  playButton.disabled = seconds === 0;
  playButton.onclick = () => {
    if (stopPlaying) {
      stopPlaying();
      return;
    }
    stopPlaying = play(clip, (time) => {
      moveCursor(time === undefined ? undefined : time / seconds);
      playButton.textContent = time === undefined ? "Play" : "Stop";
      stopPlaying = time === undefined ? undefined : stopPlaying;
    });
  };
}

/**
 * @param {{ samples: Float32Array, end: number }} latest
 * @param {number} rate
 * @param {Span} span
 */
export function showLive({ samples, end }, rate, span) {
  const start = end - samples.length / rate;
  describe("microphone", end, rate, "");
  plot.show(span, (context) => drawWaveform(context, { samples, rate, start }, span));
  saveButton.hidden = true;
  playButton.disabled = true;
}

/**
 * @param {string} name
 * @param {number} seconds
 * @param {number} rate
 * @param {string} remark
 */
function describe(name, seconds, rate, remark) {
  stopPlaying?.();
  find("#name", HTMLElement).textContent = name;
  find("#facts", HTMLElement).textContent = `${seconds.toFixed(2)} s · ${rate / 1000} kHz`;
  find("#remark", HTMLElement).textContent = remark;
}
