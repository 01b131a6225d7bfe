"""MFCCs and log-mel spectra."""

import asrfront
import auvux.dsp
import kaldi_native_fbank as knf
import librosa
import numpy as np

import cepstra

from .race import RATE, Array, Race, named, whole_clip, within


def auvux_mfcc() -> auvux.dsp.MFCC:
    """As near to `mfcc` as it goes, without the clamp that would cost it time."""
    auvux.dsp.set_num_threads(1)
    return auvux.dsp.MFCC(
        sr=RATE,
        n_mfcc=13,
        n_fft=512,
        hop_length=160,
        win_length=400,
        window=np.hamming(400).astype(np.float32),
        center=False,
        n_mels=24,
        mel_scale="htk",
        mel_norm=None,
        top_db=None,
        backend="cpu",
    )


def against_auvux(clip: Array) -> Race:
    peer = auvux_mfcc()
    # It centres the window in the FFT's 512 samples.
    alike = cepstra.extract(
        clip[56:-56],
        RATE,
        signal__pre_emphasis=0,
        bank={"slope_axis": "hz", "normalise": "none"},
        compression__unit="db",
    )
    condition = "once we too use dB, no pre-emphasis, and triangles of height 1 in Hz"
    agreement = within(alike, peer(clip).T, 1e-2, condition)
    ours = whole_clip("mfcc", clip)
    return Race("`mfcc`", named("auvux-dsp"), agreement, ours, lambda: peer(clip), (2.6, 2.6))


def against_asrfront(clip: Array) -> list[Race]:
    fbank, log_mel = asrfront.sensevoice.fbank_raw, asrfront.whisper.log_mel
    hamming = cepstra.extract(clip, RATE, "kaldi-fbank80", frame__window="hamming")
    return [
        Race(
            "`kaldi-fbank80`",
            named("asrfront"),
            within(hamming, fbank(clip), 2e-3, "once we too use a Hamming window"),
            whole_clip("kaldi-fbank80", clip),
            lambda: fbank(clip),
            (1.9, 1.9),
        ),
        Race(
            "`whisper-80`",
            named("asrfront"),
            within(cepstra.extract(clip, RATE, "whisper-80"), log_mel(clip).T, 2e-4),
            whole_clip("whisper-80", clip),
            lambda: log_mel(clip),
            (1.8, 1.8),
        ),
    ]


def against_librosa(clip: Array) -> Race:
    def peer() -> Array:
        return librosa.feature.mfcc(y=clip, sr=RATE)

    agreement = within(cepstra.extract(clip, RATE, "librosa-mfcc"), peer().T, 1e-2)
    ours = whole_clip("librosa-mfcc", clip)
    return Race("`librosa-mfcc`", named("librosa"), agreement, ours, peer, (6, 6))


def online_fbank() -> knf.OnlineFbank:
    options = knf.FbankOptions()
    options.frame_opts.dither, options.mel_opts.num_bins = 0, 80
    return knf.OnlineFbank(options)


def against_kaldi_native(clip: Array) -> Race:
    # A list is the form that it takes fastest. Making one is not timed.
    samples = (clip * 32768).tolist()

    def peer() -> Array:
        online = online_fbank()
        online.accept_waveform(RATE, samples)
        return np.array([online.get_frame(t) for t in range(online.num_frames_ready)])

    agreement = within(cepstra.extract(clip, RATE, "kaldi-fbank80"), peer(), 2e-3)
    ours = whole_clip("kaldi-fbank80", clip)
    return Race("`kaldi-fbank80`", named("kaldi-native-fbank"), agreement, ours, peer)


def races(clip: Array) -> list[Race]:
    return [
        against_auvux(clip),
        *against_asrfront(clip),
        against_librosa(clip),
        against_kaldi_native(clip),
    ]
