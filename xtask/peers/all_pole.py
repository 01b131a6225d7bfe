"""PLP, linear prediction and MVDR."""

import subprocess
from pathlib import Path

import numpy as np
import opensmile
from scipy import fft

import cepstra
from reference import common

from .race import RATE, Array, Race, named, whole_clip, within


def against_opensmile(clip: Array) -> Race:
    smile = opensmile.Smile(str(Path(__file__).with_name("plp.conf")), "lld")

    def peer() -> Array:
        return smile(clip, RATE)

    alike = cepstra.extract(clip, RATE, "htk-plp", frame={"length": "25ms", "pre_emphasis": 0})
    condition = (
        "of `htk-plp`: it has mel bands where `plp` has Bark bands. "
        "Its package sets up on each call, and takes each frame by a callback"
    )
    agreement = within(alike, peer()[0].T, 1e-2, condition)
    return Race("`plp`", named("opensmile"), agreement, whole_clip("plp", clip), peer, (30, 30))


def fetch_sptk(folder: Path) -> Path:
    """Unpacks Debian's package, which needs no root, and gives the folder of its programs."""
    folder.mkdir()
    subprocess.run(["apt-get", "-qq", "download", "sptk=3.9*"], cwd=folder, check=True)
    subprocess.run(["dpkg", "--extract", next(folder.glob("*.deb")), folder], check=True)
    return next(path for path in folder.rglob("lpc2c") if path.is_file()).parent


def against_sptk(clip: Array, scratch: Path) -> Race:
    programs = fetch_sptk(scratch / "sptk")
    frames, nothing = scratch / "frames.f32", scratch / "nothing.f32"
    # At 16-bit scale, as its floor on the determinant expects.
    common.windowed(clip * 32768, RATE, 25.6, 0, 12.8).astype(np.float32).tofile(frames)
    nothing.touch()

    def lpc(source: Path, output: int = subprocess.DEVNULL) -> bytes:
        command = [programs / "lpc", "-l", "410", "-m", "12", source]
        return subprocess.run(list(map(str, command)), stdout=output, check=True).stdout

    to_cepstra = [str(programs / "lpc2c"), "-m", "12", "-M", "12"]
    output = subprocess.check_output(to_cepstra, input=lpc(frames, subprocess.PIPE))
    theirs = np.frombuffer(output, np.float32).reshape(-1, 13)[:, 1:]
    condition = "after its `lpc2c`. Its framing, window, cepstra and start are not timed"
    return Race(
        "`lpcc`",
        "SPTK 3.9, `lpc`",
        within(cepstra.extract(clip, RATE, "lpcc"), theirs, 1e-3, condition),
        whole_clip("lpcc", clip),
        lambda: lpc(frames),
        (8, 8),
        peer_overhead=lambda: lpc(nothing),
    )


def batched_mvdr(clip: Array, window: Array, bank: Array, order: int = 80) -> Array:
    """Every frame at once: lags and Musicus's sums by FFT, and one Levinson-Durbin recursion."""
    spectrum = fft.rfft(common.cut(clip, RATE, 16) * window, 384)
    r = fft.irfft(spectrum.real**2 + spectrum.imag**2)[:, : order + 1].T.copy()
    a = np.zeros_like(r)
    a[0], error = 1, r[0] * (1 + 1e-9) + 1e-10
    for m in range(1, order + 1):
        k = -np.einsum("it,it->t", a[:m], r[m:0:-1]) / error
        a[1 : m + 1] += k * a[m - 1 :: -1]
        error *= 1 - k * k
    # μ₀ + 2·Σ μₖ·cos kω = Re(A(ω)* · Σ (M + 1 − 2i)·aᵢ·exp(−jωi)).
    plain, ramped = fft.rfft(a.T, 512), fft.rfft(a.T * (order + 1 - 2 * np.arange(order + 1)), 512)
    envelope = error[:, None] / (plain.real * ramped.real + plain.imag * ramped.imag)
    return common.cepstra(envelope @ bank)


def against_numpy(clip: Array) -> Race:
    window, bank = np.hamming(256), common.mel_bank(fft.rfftfreq(512, 1 / RATE), RATE, 30)[0].T

    def peer() -> Array:
        return batched_mvdr(clip, window, bank)

    agreement = within(cepstra.extract(clip, RATE, "mvdr"), peer(), 1e-3)
    ours = whole_clip("mvdr", clip)
    return Race("`mvdr`", f"Batched {named('numpy')}", agreement, ours, peer, (3, 3))


def races(clip: Array, scratch: Path) -> list[Race]:
    return [against_opensmile(clip), against_sptk(clip, scratch), against_numpy(clip)]
