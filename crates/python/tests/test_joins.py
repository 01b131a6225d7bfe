import pickle

import numpy as np
import pytest

import cepstra


def test_the_keyword_gives_the_commands_bytes(sample, speech, command, tmp_path):
    flags = ["--join", "pitch-features", "--join", "kaldi-vad", "--set", "pitch.low_hz=70"]
    assert command("extract", sample, "-o", tmp_path / "a.npy", *flags).returncode == 0
    keywords = {"join": ["pitch-features", "kaldi-vad"], "pitch__low_hz": 70}
    cepstra.extract_files(sample, tmp_path / "b.npy", **keywords)
    assert (tmp_path / "a.npy").read_bytes() == (tmp_path / "b.npy").read_bytes()
    assert np.array_equal(cepstra.extract(speech, 16000, **keywords), np.load(tmp_path / "a.npy"))


def test_a_join_is_a_name_a_file_a_mapping_or_an_extractor(speech, tmp_path):
    file = tmp_path / "plp.toml"
    file.write_text("preset = 'plp'\ndeltas.order = 1")
    plp = cepstra.Extractor("plp", 16000, deltas=1)
    expected = np.hstack([cepstra.extract(speech, 16000), plp(speech)])
    for join in (file, str(file), {"preset": "plp", "deltas": 1}, plp, [plp]):
        extractor = pickle.loads(pickle.dumps(cepstra.Extractor("mfcc", 16000, join=join)))
        assert np.array_equal(extractor(speech), expected)
    file.write_text("preset = 'pitch'")
    names = cepstra.Extractor("mfcc", 16000, join=file).column_names
    assert names[12:] == ["c12", "f0", "strength"]
    with pytest.raises(TypeError, match="join has 3"):
        cepstra.Extractor("mfcc", 16000, join=3)


def test_a_joined_stream_gives_the_bits_of_the_whole(speech):
    extractor = cepstra.Extractor("kaldi-fbank80", 16000, join="pitch")
    stream = extractor.stream()
    pieces = [stream.push(piece) for piece in np.array_split(speech, 37)]
    assert np.array_equal(np.vstack([*pieces, stream.finish()]), extractor(speech))
    assert extractor.look_ahead == 2400 + 200


def test_dropped_frames_have_their_times(speech):
    masked = cepstra.Extractor("kaldi-mfcc", 16000, join="kaldi-vad")
    is_speech = masked(speech)[:, -1] == 1
    assert 0 < is_speech.sum() < len(is_speech)
    vad = {"drop": True, "times": True}
    dropping = cepstra.Extractor("kaldi-mfcc", 16000, join="kaldi-vad", vad=vad)
    times = masked.frame_times(len(speech))[is_speech]
    assert np.array_equal(dropping(speech)[:, -1], times.astype(np.float32))
    with pytest.raises(ValueError, match="vad__times"):
        dropping.frame_times(len(speech))
