"""librosa, python_speech_features, and HiFi-GAN's recipe on librosa."""

import librosa
import numpy as np
import python_speech_features
from librosa.filters import mel

from .case import Array, Case, versions


def librosa_mel(x: Array, rate: int) -> Array:
    return librosa.feature.melspectrogram(y=x.astype(np.float32), sr=rate).T


def librosa_mfcc(x: Array, rate: int) -> Array:
    return librosa.feature.mfcc(y=x.astype(np.float32), sr=rate).T


def psf_mfcc(x: Array, rate: int) -> Array:
    return np.asarray(python_speech_features.mfcc(np.round(x * 32768).astype(np.int16), rate))


def hifigan(x: Array, rate: int) -> Array:
    padded = np.pad(x.astype(np.float32), 384, mode="reflect")
    bins = librosa.stft(padded, n_fft=1024, hop_length=256, center=False)
    bank = mel(sr=rate, n_fft=1024, n_mels=80, fmax=8000)
    return np.log(np.maximum(bank @ np.sqrt(np.abs(bins) ** 2 + 1e-9), 1e-5)).T


def cases() -> list[Case]:
    by, psf, rates = versions("librosa"), versions("python_speech_features"), (16000, 22050)
    return [
        Case("librosa-mel", librosa_mel, by, "mel-power", rates=rates, short_clips=True),
        Case("librosa-mfcc", librosa_mfcc, by, "cepstra", rates=rates, short_clips=True),
        Case("psf-mfcc", psf_mfcc, psf, "cepstra", rates=(16000, 8000), short_clips=True),
        Case("hifigan", hifigan, by, "log-mel", rates=(22050,), short_clips=True),
    ]
