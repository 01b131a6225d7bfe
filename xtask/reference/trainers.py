"""torchaudio, SpeechBrain, two vocoders, and CMSIS-DSP."""

from functools import partial
from typing import Any

import cmsisdsp
import numpy as np
import torch
from bigvgan.meldataset import mel_spectrogram
from cmsisdsp.datatype import F32
from cmsisdsp.mfcc import dctMatrix, melFilterMatrix
from scipy import signal
from speechbrain.lobes.features import Fbank
from torchaudio.transforms import LFCC, MFCC, MelSpectrogram
from vocos.feature_extractors import MelSpectrogramFeatures

from .case import Array, Case, versions


def batch(x: Array) -> torch.Tensor:
    return torch.from_numpy(x).float()[None]


def torchaudio(x: Array, rate: int, transform: Any) -> Array:
    return np.asarray(transform(sample_rate=rate)(batch(x))[0].T)


def in_f64(x: Array, transform: torch.nn.Module) -> Array:
    """In f32, PyTorch's FFT alone takes up most of the bound, and more on some processors."""
    return np.asarray(transform.double()(torch.from_numpy(x)[None])[0].T)


def torchaudio_mel(x: Array, rate: int) -> Array:
    return in_f64(x, MelSpectrogram(sample_rate=rate))


def speechbrain(x: Array, rate: int, **options: Any) -> Array:
    return np.asarray(Fbank(sample_rate=rate, **options)(batch(x))[0])


def vocos(x: Array, _rate: int) -> Array:
    return in_f64(x, MelSpectrogramFeatures())


def bigvgan(x: Array, rate: int) -> Array:
    """With the values of `bigvgan_v2_24khz_100band_256x`."""
    return np.asarray(mel_spectrogram(batch(x), 1024, 100, rate, 256, 1024, 0, None)[0].T)


def cmsis(x: Array, rate: int, size: int = 256, filters: int = 20, count: int = 13) -> Array:
    # The package cannot pack a last filter that gives the top bin a weight by rounding.
    lengths, starts, weights = melFilterMatrix(F32, 64, rate / 2 - 1e-6, filters, rate, size)
    window = signal.windows.hamming(size, sym=False)
    instance = cmsisdsp.arm_mfcc_instance_f32()
    cosines = dctMatrix(F32, count, filters)
    cmsisdsp.arm_mfcc_init_f32(
        instance, size, filters, count, cosines, starts, lengths, weights, window
    )
    frames = np.lib.stride_tricks.sliding_window_view(x, size)[::128]
    return np.array([cmsisdsp.arm_mfcc_f32(instance, own, np.zeros(2 * size)) for own in frames])


def cases() -> list[Case]:
    audio = partial(Case, made_by=versions("torchaudio"), rates=(16000, 8000), short_clips=True)
    brain = partial(Case, "speechbrain-fbank", made_by=versions("speechbrain"), tolerance="cepstra")
    vocoder = partial(Case, tolerance="log-mel", rates=(24000,), lengths=(1023, 1024, 1279))
    arm = partial(Case, "cmsis-mfcc", made_by=versions("cmsisdsp"), tolerance="cepstra")
    return [
        audio("torchaudio-mel", torchaudio_mel, tolerance="mel-power"),
        audio("torchaudio-mfcc", partial(torchaudio, transform=MFCC), tolerance="cepstra"),
        audio("torchaudio-lfcc", partial(torchaudio, transform=LFCC), tolerance="cepstra"),
        brain(speechbrain, rates=(16000, 8000), short_clips=True),
        brain(
            partial(speechbrain, n_mels=80, n_fft=512, f_min=50, deltas=True),
            variant="options",
            settings=("bank={count=80,low_hz=50}", "spectrum.fft_size=512", "deltas.order=2"),
        ),
        vocoder("vocos", vocos, versions("vocos")),
        vocoder("bigvgan", bigvgan, versions("bigvgan")),
        arm(cmsis, rates=(16000, 8000), short_clips=True),
        arm(
            partial(cmsis, size=512, filters=40, count=10),
            variant="options",
            settings=("frame.length=512 samples", "bank.count=40", "cepstra.count=10"),
        ),
    ]
