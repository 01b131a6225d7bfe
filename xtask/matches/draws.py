"""Seeded settings of five tools, as people vary them. Each tool's defaults come most often."""

import random
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import librosa
import numpy as np
import python_speech_features as psf
import torch
import torchaudio
import transformers
from transformers import audio_utils

from reference import kaldi
from reference.case import Array

T = TypeVar("T")
# From samples in [−1, 1) to frames × values.
Tool = Callable[[Array], Array]


@dataclass
class Draw:
    """The choices for one case, by their names."""

    generator: random.Random
    rate: int
    chosen: dict[str, Any] = field(default_factory=dict)
    # Whether the features are powers, and whether the tool gives them as values × frames.
    linear: bool = False
    transposed: bool = False

    def pick(self, name: str, *values: T) -> T:
        self.chosen[name] = value = self.generator.choice(values)
        return value

    def vary(self, name: str, usual: T, *others: T, chance: float = 0.35) -> T:
        return self.pick(name, *others) if self.generator.random() < chance else usual

    def samples(self, ms: float) -> int:
        return int(self.rate * ms / 1000)

    def framing(self, usual: tuple[int, int, int] | None = None) -> tuple[int, int, int]:
        """An FFT's size, a window's length and a hop."""
        if usual and self.generator.random() < 0.15:
            return usual
        if self.generator.random() < 0.5:
            size = self.pick("n_fft", *([256, 512] if self.rate < 16000 else [512, 1024, 2048]))
            return size, size, self.pick("hop", size // 4, size // 4, size // 2, self.samples(10))
        length = self.samples(self.pick("window_ms", 25, 25, 25, 20, 30, 32, 40, 50))
        size = self.pick("n_fft", length + length % 2, *[1 << (length - 1).bit_length()] * 2)
        return size, length, self.samples(self.pick("hop_ms", 10, 10, 10, 12.5, 8, 16, 20))

    def range_hz(self, low: float = 0) -> tuple[float, float]:
        nyquist = self.rate / 2
        highs = [hz for hz in (3400, 3700, 4000, 6000, 7000, 7600, 7800, 8000) if hz < nyquist]
        low = self.vary("low_hz", low, 0, 20, 40, 50, 55, 70, 80, 100, 125, 300)
        return low, self.vary("high_hz", nyquist, *highs[-5:])

    def normalised(self, tool: Tool) -> Tool:
        moments = self.vary("cmvn", "", "mean", "mean-var", chance=0 if self.linear else 0.2)

        def normalise(x: Array) -> Array:
            features = tool(x)
            features = features - features.mean(0)
            return features / (features.std(0) + 1e-8) if moments == "mean-var" else features

        return normalise if moments else tool


def librosa_tool(draw: Draw) -> Tool:
    size, length, hop = draw.framing(usual=(2048, 2048, 512))
    stft: dict[str, Any] = {"n_fft": size, "win_length": length, "hop_length": hop}
    stft["window"] = draw.vary("window", "hann", "hamming", "hamming", "blackman", chance=0.25)
    stft["center"] = draw.vary("center", True, False, chance=0.25)
    stft["pad_mode"] = draw.vary("pad_mode", "constant", "reflect", "reflect", "edge")
    low, high = draw.range_hz()
    counts = [count for count in (26, 40, 64, 80, 96, 128) if count <= size // 4]
    mel: dict[str, Any] = {"n_mels": draw.pick("n_mels", *counts), "fmin": low, "fmax": high}
    mel |= {"sr": draw.vary("told_rate", draw.rate, max(draw.rate, 22050), chance=0.08)}
    mel |= {"htk": draw.vary("htk", False, True), "power": draw.vary("power", 2, 1, chance=0.25)}
    emphasis = draw.vary("pre_emphasis", 0, 0.97, 0.95, chance=0.2)
    kind = draw.pick("kind", "mfcc", "mfcc", "mfcc", "db", "db", "log", "log", "mel", "stft")
    draw.linear, draw.transposed = kind == "mel", True

    if kind == "mfcc":
        mel |= {"n_mfcc": draw.pick("n_mfcc", 12, 13, 13, 20, 20, 24)}
        mel |= {"lifter": draw.vary("lifter", 0, 22, 26, chance=0.15)}
    else:
        mel |= {"norm": draw.vary("norm", "slaney", None, chance=0.25)}
    peak = np.max if kind in ("db", "stft") and draw.pick("ref_max", False, True) else 1.0
    top_db = draw.vary("top_db", 80, None, 60, 100) if kind == "db" else 80
    floor = draw.pick("floor", 1e-5, 1e-6, 1e-9, 1e-10) if kind == "log" else 0
    form = draw.pick("form", "add", "clip", "log10") if kind == "log" else ""
    orders = draw.vary("deltas", 0, 1, 2, 2, chance=0.3 if kind == "mfcc" else 0)
    width = draw.vary("delta_width", 9, 5, 3) if orders else 0

    def tool(x: Array) -> Array:
        y = np.append(x[0], x[1:] - emphasis * x[:-1]).astype(np.float32)
        if kind == "stft":
            return librosa.amplitude_to_db(np.abs(librosa.stft(y, **stft)), ref=peak).T
        if kind == "mfcc":
            cepstra = librosa.feature.mfcc(y=y, **stft, **mel)
            deltas = [
                librosa.feature.delta(cepstra, width=width, order=k + 1) for k in range(orders)
            ]
            return np.vstack([cepstra, *deltas]).T
        bands = librosa.feature.melspectrogram(y=y, **stft, **mel).T
        if kind == "db":
            to_db = librosa.power_to_db if mel["power"] == 2 else librosa.amplitude_to_db
            return to_db(bands, ref=peak, top_db=top_db)
        if kind == "log":
            raised = bands + floor if form == "add" else np.maximum(bands, floor)
            return np.log10(raised) if form == "log10" else np.log(raised)
        return bands

    return draw.normalised(tool)


def torchaudio_tool(draw: Draw) -> Tool:
    kind = draw.pick("kind", "mel", "db", "db", "log", "mfcc", "mfcc", "lfcc", "kaldi", "kaldi")
    if kind == "kaldi":
        return torchaudio_kaldi(draw)
    transforms = torchaudio.transforms
    size, length, hop = draw.framing(usual=(400, 400, 200))
    stft: dict[str, Any] = {"n_fft": size, "win_length": length, "hop_length": hop}
    window = draw.vary("window", "hann", "hamming", "hamming", "blackman", chance=0.25)
    stft["window_fn"] = getattr(torch, f"{window}_window")
    stft["center"] = draw.vary("center", True, False, chance=0.25)
    stft["pad_mode"] = draw.vary("pad_mode", "reflect", "constant", chance=0.2)
    stft["normalized"] = draw.vary("normalized", False, True, chance=0.08)
    low, high = draw.range_hz()
    count = draw.pick("n_mels", *[count for count in (23, 40, 64, 80, 128) if count <= size // 4])
    mel = stft | {"n_mels": count, "f_min": low, "f_max": high}
    mel["power"] = draw.vary("power", 2.0, 1.0, chance=0.2)
    mel["norm"] = draw.vary("norm", None, "slaney")
    mel["mel_scale"] = draw.vary("mel_scale", "htk", "slaney")
    draw.linear, draw.transposed = kind == "mel", True

    steps: list[Any] = [transforms.MelSpectrogram(draw.rate, **mel)]
    if kind == "db":
        unit = "power" if mel["power"] == 2 else "magnitude"
        steps.append(transforms.AmplitudeToDB(unit, draw.pick("top_db", None, 80)))
    elif kind == "log":
        floor = draw.pick("floor", 1e-5, 1e-6, 1e-9)
        clamps = draw.pick("clamps", False, True)
        steps.append(lambda bands: (bands.clamp(min=floor) if clamps else bands + floor).log())
    elif kind in ("mfcc", "lfcc"):
        cepstra, logs = draw.pick("n_mfcc", 13, 13, 20, 23), draw.vary("log_mels", False, True)
        if kind == "mfcc":
            steps = [transforms.MFCC(draw.rate, cepstra, log_mels=logs, melkwargs=mel)]
        else:
            steps = [
                transforms.LFCC(draw.rate, count, low, high, cepstra, log_lf=logs, speckwargs=stft)
            ]
    orders = draw.vary("deltas", 0, 1, 2, 2, chance=0 if draw.linear else 0.2)

    def tool(x: Array) -> Array:
        features = torch.tensor(x, dtype=torch.float32)
        for step in steps:
            features = step(features)
        blocks = [features]
        for _ in range(orders):
            blocks.append(torchaudio.functional.compute_deltas(blocks[-1]))
        return torch.cat(blocks).numpy().T

    return draw.normalised(tool)


def kaldi_flags(draw: Draw, kind: str) -> dict[str, Any]:
    low, high = draw.range_hz(low=20)
    counts = (23, 24, 30, 40) if kind == "mfcc" or draw.rate < 16000 else (23, 40, 64, 80, 80)
    flags: dict[str, Any] = {
        "num-mel-bins": draw.pick("bins", *counts),
        "low-freq": low,
        "high-freq": draw.vary("below_nyquist", high, -400, -200, chance=0.2),
        "frame-length": draw.vary("length_ms", 25, 20, 30, 32, 40, 50),
        "frame-shift": draw.vary("shift_ms", 10, 5, 8, 12.5, 20, chance=0.25),
        "window-type": draw.vary(
            "window", "povey", "hamming", "hamming", "hanning", "rectangular", "blackman"
        ),
        "preemphasis-coefficient": draw.vary("pre_emphasis", 0.97, 0, 0.9, 0.95, 0.96, chance=0.25),
        "remove-dc-offset": draw.vary("remove_dc", True, False, chance=0.2),
        "snip-edges": draw.vary("snip_edges", True, False),
        "round-to-power-of-two": draw.vary("power_of_two", True, False, chance=0.1),
        "use-energy": draw.vary("use_energy", kind == "mfcc", kind != "mfcc", chance=0.3),
        "raw-energy": draw.vary("raw_energy", True, False, chance=0.15),
        "htk-compat": draw.vary("htk_compat", False, True, chance=0.1),
    }
    # Kaldi has no FFT of an odd size.
    if draw.samples(flags["frame-length"]) % 2:
        flags["round-to-power-of-two"] = True
    if kind == "mfcc":
        flags["num-ceps"] = draw.vary("ceps", 13, 20, flags["num-mel-bins"])
        flags["cepstral-lifter"] = draw.vary("lifter", 22, 0, 15, chance=0.2)
    else:
        flags["use-power"] = draw.vary("use_power", True, False, chance=0.15)
    return flags


def kaldi_tool(draw: Draw) -> Tool:
    kind = draw.pick("kind", "fbank", "mfcc")
    flags, scale = kaldi_flags(draw, kind), draw.pick("scale", 1, 32768)
    return draw.normalised(lambda x: kaldi.compute(x, draw.rate, kind, flags, scale))


def torchaudio_kaldi(draw: Draw) -> Tool:
    kind = draw.pick("kaldi", "fbank", "fbank", "mfcc")
    flags = {flag.replace("-", "_"): value for flag, value in kaldi_flags(draw, kind).items()}
    compute, scale = getattr(torchaudio.compliance.kaldi, kind), draw.pick("scale", 1, 32768)

    def tool(x: Array) -> Array:
        samples = torch.tensor(x * scale, dtype=torch.float32)[None]
        return compute(samples, sample_frequency=draw.rate, **flags).numpy()

    return draw.normalised(tool)


def psf_tool(draw: Draw) -> Tool:
    kind = draw.pick("kind", "mfcc", "mfcc", "mfcc", "logfbank", "logfbank", "fbank")
    seconds = draw.vary("winlen", 0.025, 0.02, 0.03, 0.032, 0.04)
    least = max(512, 1 << round(seconds * draw.rate - 1).bit_length())
    low, high = draw.range_hz()
    options: dict[str, Any] = {"winlen": seconds, "lowfreq": low, "highfreq": high}
    options["winstep"] = draw.vary("winstep", 0.01, 0.005, 0.0125, 0.016, 0.02, chance=0.25)
    options["nfft"] = draw.vary("nfft", least, 2 * least, chance=0.25)
    options["nfilt"] = draw.vary("nfilt", 26, 20, 24, 40, 40, 64, chance=0.5)
    options["preemph"] = draw.vary("preemph", 0.97, 0, 0.95, 0.98, chance=0.25)
    if kind != "logfbank" and (window := draw.vary("window", "", "hamming", "hanning", chance=0.5)):
        options["winfunc"] = getattr(np, window)
    if kind == "mfcc":
        options["numcep"] = draw.vary("numcep", 13, 12, 20)
        options["ceplifter"] = draw.vary("ceplifter", 22, 0, 12, chance=0.25)
        options["appendEnergy"] = draw.vary("appendEnergy", True, False)
    scale = draw.pick("scale", 1, 32768)
    draw.linear = kind == "fbank"
    orders = draw.vary("deltas", 0, 1, 2, 2, chance=0 if draw.linear else 0.3)
    width = draw.vary("delta_width", 2, 1, 3) if orders else 0

    def tool(x: Array) -> Array:
        features = getattr(psf, kind)(x * scale, draw.rate, **options)
        blocks = [features[0] if kind == "fbank" else features]
        for _ in range(orders):
            blocks.append(psf.delta(blocks[-1], width))
        return np.hstack(blocks)

    return draw.normalised(tool)


def transformers_tool(draw: Draw) -> Tool:
    models = ("Whisper", "Speech2Text", "SeamlessM4T", "AST", "Parakeet", "SpeechT5")
    name = draw.pick("class", "", "", "", *(models if draw.rate == 16000 else ["SpeechT5"]))
    if not name:
        return transformers_spectrogram(draw)
    count = draw.pick("mels", 80, 80, 40, 64, 128)
    options: dict[str, Any] = {"sampling_rate": draw.rate}
    call: dict[str, Any] = {"sampling_rate": draw.rate, "return_tensors": "np"}
    if name == "Whisper":
        options |= {"feature_size": count, "hop_length": draw.vary("hop", 160, 128, 320)}
        options |= {"n_fft": draw.vary("n_fft", 400, 512, 1024)}
        options |= {"chunk_length": draw.vary("chunk_length", 30, 10, 20)}
        call["padding"] = draw.vary("padding", "max_length", "longest")
        draw.transposed = True
    elif name == "Speech2Text":
        options |= {"feature_size": min(count, 80), "num_mel_bins": min(count, 80)}
        options |= {"normalize_vars": draw.vary("normalize_vars", True, False)}
    elif name == "SeamlessM4T":
        options |= {"feature_size": min(count, 80), "num_mel_bins": min(count, 80)}
    elif name == "AST":
        options |= {"num_mel_bins": count, "max_length": draw.vary("max_length", 1024, 512, 600)}
        mean, deviation = draw.vary("statistics", (-4.2677393, 4.5689974), (-6.845978, 5.5654526))
        options |= {"mean": mean, "std": deviation}
    elif name == "Parakeet":
        options |= {"feature_size": count, "preemphasis": draw.vary("preemphasis", 0.97, 0.95)}
        options |= {"win_length": draw.vary("win_length", 400, 320, 512)}
        call["return_tensors"] = "pt"
    else:
        low, high = draw.range_hz(low=80)
        options |= {"num_mel_bins": min(count, 80), "fmin": low, "fmax": high}
        options |= {
            "win_length": draw.vary("ms", 64, 50, 32),
            "hop_length": draw.vary("hop", 16, 10),
        }
    extractor = getattr(transformers, f"{name}FeatureExtractor")(**options)

    def tool(x: Array) -> Array:
        samples = {"audio_target": x} if name == "SpeechT5" else {}
        result = extractor(*([] if samples else [x]), **samples, **call)
        features = np.asarray(result.get("input_features", result.get("input_values"))[0])
        return features.T if draw.transposed else features

    return tool


def transformers_spectrogram(draw: Draw) -> Tool:
    size, length, hop = draw.framing()
    low, high = draw.range_hz()
    count = draw.pick("mels", *[count for count in (40, 64, 80, 128) if count <= size // 4])
    scale = draw.pick("mel_scale", "htk", "slaney", "kaldi")
    norm = None if scale == "kaldi" else draw.pick("norm", None, "slaney")
    filters = audio_utils.mel_filter_bank(
        size // 2 + 1, count, low, high, draw.rate, norm, scale, scale == "kaldi"
    )
    shape = draw.vary("window", "hann", "hamming", "povey", "boxcar")
    window = audio_utils.window_function(
        length, shape, draw.vary("periodic", shape != "povey", False)
    )
    options: dict[str, Any] = {"mel_filters": filters, "power": draw.pick("power", 1.0, 2.0, 2.0)}
    options["center"] = draw.vary("center", True, False)
    options["pad_mode"] = draw.vary("pad_mode", "reflect", "constant", "edge", chance=0.25)
    options["preemphasis"] = draw.vary("preemphasis", None, 0.97, chance=0.25)
    options["remove_dc_offset"] = draw.vary("remove_dc", False, True, chance=0.2)
    options["mel_floor"] = draw.vary("mel_floor", 1e-10, 1e-5, 1.192092955078125e-07)
    options["log_mel"] = draw.pick("log_mel", "log", "log10", "dB")
    options["db_range"] = draw.vary("db_range", None, 80) if options["log_mel"] == "dB" else None
    draw.transposed = True
    return lambda x: audio_utils.spectrogram(x, window, length, hop, size, **options).T


TOOLS: dict[str, Callable[[Draw], Tool]] = {
    "librosa": librosa_tool,
    "torchaudio": torchaudio_tool,
    "kaldi-native-fbank": kaldi_tool,
    "python_speech_features": psf_tool,
    "transformers": transformers_tool,
}
