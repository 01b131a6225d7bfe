"""Wavelet-packet cepstra."""

import numpy as np
import pywt

import cepstra
from reference import common
from reference.wavelets import SBC_BANDS

from .race import RATE, Array, Race, named, whole_clip, within


def batched_sbc(clip: Array) -> Array:
    """Every frame at once, in f32, splitting only the nodes that lead to a band."""
    emphasised = np.append(clip[:1], clip[1:] - np.float32(0.97) * clip[:-1])
    tree = pywt.WaveletPacket(common.cut(emphasised, RATE, 16), "db16", "periodization", 8, -1)
    bands = []
    for low, high, width in SBC_BANDS:
        for index in range(round(low / width), round(high / width)):
            # The path to a band is the Gray code of its place in frequency.
            code = f"{index ^ index >> 1:0{round(np.log2(RATE / 2 / width))}b}"
            node = tree[code.replace("0", "a").replace("1", "d")].data
            bands.append(np.einsum("tn,tn->t", node, node) / node.shape[1])
    return common.cepstra(np.transpose(bands))


def races(clip: Array) -> list[Race]:
    agreement = within(cepstra.extract(clip, RATE, "sbc"), batched_sbc(clip), 1e-2)
    peer, ours = f"Batched {named('PyWavelets')}", whole_clip("sbc", clip)
    return [Race("`sbc`", peer, agreement, ours, lambda: batched_sbc(clip), (15, 15))]
