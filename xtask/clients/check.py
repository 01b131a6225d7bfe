"""Runs every check, and fails if any does."""

import sys
import traceback
from collections.abc import Callable

import transformers

from . import (
    audio,
    cases,
    codecs,
    comparison,
    corpora,
    defaults,
    files,
    layouts,
    pitch,
    recognisers,
    toolkits,
)
from .bench import Bench

SPEECH = "read-speech"
COMMANDS = "speech-commands"
CASES = "../cases"

# Each check, and the folders of the data that it reads.
CHECKS: dict[Callable[[Bench], None], list[str]] = {
    audio.collected_files: ["formats"],
    audio.encoded_by_ffmpeg: [SPEECH],
    audio.piped_by_ffmpeg_and_sox: [SPEECH],
    codecs.every_codec_container_layout_and_rate: [SPEECH],
    codecs.written_by_other_programs: [SPEECH],
    codecs.segments_are_the_whole_decodes_samples: [SPEECH],
    cases.as_ffmpeg_reads_them: [CASES, "codecs"],
    cases.joined_files: [CASES],
    cases.remarks: [CASES],
    cases.left_to_ffmpeg: [CASES],
    cases.shorten: ["shorten"],
    defaults.models_take_all_of_a_recording: [CASES],
    defaults.the_right_samples_are_read: [CASES],
    defaults.times_are_a_players: [CASES],
    defaults.damage_that_ffmpeg_passes_over_is_told: [],
    corpora.collected_layouts: [CASES, "shorten"],
    corpora.collected_faults: [CASES],
    corpora.lhotse_cuts: [SPEECH],
    corpora.archives_of_audio: [SPEECH],
    layouts.collected_lists: [CASES],
    layouts.written_by_datasets: [SPEECH],
    layouts.resampled_by_lhotse: [SPEECH],
    layouts.written_by_praat: [SPEECH],
    files.others_read_ours: [SPEECH],
    files.we_read_kaldis: ["reference/kaldi-ark"],
    comparison.recognisers_reach_their_floors: [COMMANDS, "fsdd", "mandarin-words"],
    comparison.shuffled_labels_give_chance: [COMMANDS],
    comparison.adaptation_does_no_harm: [COMMANDS],
    comparison.speakers_are_identified: ["fsdd"],
    comparison.training_in_noise_helps_in_another: [COMMANDS, "noise"],
    pitch.no_worse_than_praat: ["pitch", "noise"],
    toolkits.collected_files: [CASES],
    toolkits.htks_output_is_matched: [SPEECH, "reference/htk"],
    toolkits.model_types_lead_to_their_classes: [],
    recognisers.whisper: [SPEECH],
    recognisers.pocketsphinx: [SPEECH],
}
# These take more than half of the processor time, and `--quick` leaves them out.
SLOW = [codecs.every_codec_container_layout_and_rate, comparison.speakers_are_identified]


def reason_to_skip(check: Callable[[Bench], None], bench: Bench) -> str | None:
    if missing := [name for name in CHECKS[check] if not (bench.data / name).is_dir()]:
        return f"the data has no {' and no '.join(missing)}"
    return "it is slow" if check in SLOW and "--quick" in sys.argv else None


def main() -> None:
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    bench = Bench.from_arguments()
    if not bench.data.is_dir():
        sys.exit(f"{bench.data} is not a folder")
    failed = skipped = 0
    for check in CHECKS:
        name = f"{check.__module__}.{check.__name__}"
        if reason := reason_to_skip(check, bench):
            skipped += 1
            print(f"skip  {name}: {reason}", flush=True)
            continue
        try:
            check(bench)
            print(f"ok    {name}", flush=True)
        except Exception:
            failed += 1
            print(f"FAIL  {name}\n{traceback.format_exc()}", flush=True)
    print(f"{len(CHECKS) - skipped - failed} passed, {failed} failed, {skipped} skipped")
    sys.exit(failed > 0)


if __name__ == "__main__":
    main()
