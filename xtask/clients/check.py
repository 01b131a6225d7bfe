"""Runs every check, and fails if any does."""

import sys
import traceback

import transformers

from . import audio, cases, codecs, comparison, corpora, files, pitch, recognisers, toolkits
from .bench import Bench

CHECKS = [
    audio.collected_files,
    audio.encoded_by_ffmpeg,
    audio.piped_by_ffmpeg_and_sox,
    codecs.every_codec_container_layout_and_rate,
    codecs.written_by_other_programs,
    codecs.segments_are_the_whole_decodes_samples,
    cases.as_ffmpeg_reads_them,
    cases.joined_files,
    cases.remarks,
    cases.left_to_ffmpeg,
    cases.shorten,
    corpora.collected_layouts,
    corpora.collected_faults,
    corpora.lhotse_cuts,
    corpora.archives_of_audio,
    files.others_read_ours,
    files.we_read_kaldis,
    comparison.recognisers_reach_their_floors,
    comparison.shuffled_labels_give_chance,
    comparison.adaptation_does_no_harm,
    comparison.speakers_are_identified,
    comparison.training_in_noise_helps_in_another,
    pitch.no_worse_than_praat,
    toolkits.collected_files,
    toolkits.htks_output_is_matched,
    toolkits.model_types_lead_to_their_classes,
    recognisers.whisper,
    recognisers.pocketsphinx,
]
# These take more than half of the processor time, and `--quick` leaves them out.
SLOW = [codecs.every_codec_container_layout_and_rate, comparison.speakers_are_identified]


def main() -> None:
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    bench, failed = Bench.from_arguments(), 0
    skipped = SLOW if "--quick" in sys.argv else []
    for check in CHECKS:
        if check in skipped:
            print(f"skip  {check.__name__}")
            continue
        try:
            check(bench)
            print(f"ok    {check.__name__}")
        except Exception:
            failed += 1
            print(f"FAIL  {check.__name__}\n{traceback.format_exc()}")
    print(f"{len(CHECKS) - len(skipped) - failed} passed, {failed} failed, {len(skipped)} skipped")
    sys.exit(failed > 0)


if __name__ == "__main__":
    main()
