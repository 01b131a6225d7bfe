"""Mel spectrograms, as music and vocoder libraries give them."""

import warnings

import numpy as np
import sonara
import specux
import torch
import torchaudio

import cepstra

from .race import RATE, Array, Race, named, whole_clip, within

VOCODER_RATE = 22_050


def decibels(power: Array) -> Array:
    return 10 * np.log10(np.maximum(power, 1e-10))


def against_specux(clip: Array) -> list[Race]:
    specux.set_num_threads(1)
    vocoder = specux.MelSpectrogram(
        sr=VOCODER_RATE, n_fft=1024, n_mels=80, fmax=8000, power=1, output="db", backend="cpu"
    )
    music = specux.MelSpectrogram(sr=RATE, backend="cpu")
    alike = cepstra.extract(
        clip,
        VOCODER_RATE,
        "hifigan",
        frame__edges="centred",
        spectrum__add=0,
        compression={"unit": "db", "floor": 1e-10},
    )
    reflected = cepstra.extract(clip, RATE, "librosa-mel", frame__padding="reflect")
    return [
        Race(
            "`hifigan`",
            f"{named('specux')}, FFT 1024",
            within(alike, vocoder(clip).T, 2e-3, "once we too use dB, and centre the frames"),
            whole_clip("hifigan", clip, VOCODER_RATE),
            lambda: vocoder(clip),
            (1.7, 1.7),
        ),
        Race(
            "`librosa-mel`",
            f"{named('specux')}, FFT 2048",
            within(decibels(reflected), decibels(music(clip).T), 2e-3, "dB once we too reflect"),
            whole_clip("librosa-mel", clip),
            lambda: music(clip),
            (1.9, 1.9),
        ),
    ]


def against_sonara(clip: Array) -> Race:
    def peer() -> Array:
        return np.asarray(sonara.melspectrogram(y=clip, sr=float(RATE)))

    ours = cepstra.extract(clip, RATE, "librosa-mel")
    agreement = within(decibels(ours), decibels(peer().T), 1e-2, "dB")
    job = whole_clip("librosa-mel", clip)
    return Race("`librosa-mel`", named("sonara"), agreement, job, peer, (2, 2))


def against_torchaudio(clip: Array) -> list[Race]:
    torch.set_num_threads(1)
    torch.set_grad_enabled(False)
    waveform = torch.from_numpy(clip)[None]
    scaled = waveform * 32768
    # Its defaults leave a filter empty.
    with warnings.catch_warnings(action="ignore"):
        transform = torchaudio.transforms.MelSpectrogram(RATE)

    def mel() -> Array:
        return np.asarray(transform(waveform)[0].T)

    def fbank() -> Array:
        return np.asarray(torchaudio.compliance.kaldi.fbank(scaled, num_mel_bins=80))

    ours = cepstra.extract(clip, RATE, "torchaudio-mel")
    return [
        Race(
            "`torchaudio-mel`",
            named("torchaudio"),
            within(decibels(ours), decibels(mel()), 1e-2, "dB"),
            whole_clip("torchaudio-mel", clip),
            mel,
            (2, 2),
        ),
        Race(
            "`kaldi-fbank80`",
            named("torchaudio"),
            within(cepstra.extract(clip, RATE, "kaldi-fbank80"), fbank(), 2e-3),
            whole_clip("kaldi-fbank80", clip),
            fbank,
            (2, 2),
        ),
    ]


def races(clip: Array) -> list[Race]:
    return [*against_specux(clip), against_sonara(clip), *against_torchaudio(clip)]
