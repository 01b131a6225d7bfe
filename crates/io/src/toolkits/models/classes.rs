//! The feature extractors of `transformers` 5: which preset each starts from, and what its values set.

use cepstra_features::Preset;

use super::rules::Rule::{
    self, Always, Choice, Count, Milliseconds, Number, Only, Own, Samples, Seconds, TopEdge,
};
use super::rules::{
    ast_statistics, at_least_min_length, centred_window, cepstral_normalisation, clvp_norms,
    dither, even_fft, fixed_peak, frames_in_blocks, gemma3n, gemma4, granite_unread,
    low_frame_rate, optional_pre_emphasis, seamless_stride, speecht5, univnet, zeros_on_the_right,
};

pub(super) struct Class {
    pub name: &'static str,
    /// The values of `model_type` that imply it.
    pub models: &'static str,
    pub preset: Preset,
    /// Each has the class's own default for its key.
    pub rules: &'static [Rule],
}

impl Class {
    pub fn short_name(&self) -> &'static str {
        self.name.trim_end_matches("FeatureExtractor")
    }
}

const BANDS_80: Rule = Count("feature_size", 80, "bank.count");
const BANDS_128: Rule = Count("feature_size", 128, "bank.count");
const HOP_160: Rule = Samples("hop_length", 160, "frame.hop");
const WINDOW_400: Rule = Samples("win_length", 400, "frame.length");
const FFT_512: Rule = Count("n_fft", 512, "spectrum.fft_size");
const FRAME_400: Rule = Samples("n_fft", 400, "frame.length");
const UP_TO_8_KHZ: Rule = Always("bank.high_hz = 8000");
const CHUNK: Rule = Seconds("chunk_length", 30.0, "signal.duration");
const EVEN_FFT: Rule = Own(even_fft);
const ZEROS: Rule = Own(zeros_on_the_right);
const DITHER: Rule = Own(dither);
const PERIODIC_WINDOW: Rule = Choice(
    "win_function",
    &[
        ("hann_window", "periodic-hann"),
        ("hann", "periodic-hann"),
        ("hamming_window", "periodic-hamming"),
        ("hamming", "periodic-hamming"),
        ("boxcar", "rectangular"),
    ],
    "frame.window",
);

pub(super) const CLASSES: &[Class] = &[
    Class {
        name: "WhisperFeatureExtractor",
        models: "whisper audioflamingo3 glmasr qwen2_audio qwen2_5_omni qwen3_omni_moe voxtral",
        preset: Preset::Whisper80,
        rules: &[
            BANDS_80,
            HOP_160,
            FRAME_400,
            EVEN_FFT,
            UP_TO_8_KHZ,
            CHUNK,
            ZEROS,
            DITHER,
            Always("signal.overflow = 'keep'"),
        ],
    },
    Class {
        name: "MossTranscribeDiarizeFeatureExtractor",
        models: "moss_transcribe_diarize",
        preset: Preset::Whisper80,
        rules: &[
            BANDS_80,
            HOP_160,
            FRAME_400,
            EVEN_FFT,
            UP_TO_8_KHZ,
            CHUNK,
            ZEROS,
            DITHER,
            Always("signal.overflow = 'windows'"),
        ],
    },
    Class {
        name: "Qwen3ASRFeatureExtractor",
        models: "qwen3_asr",
        preset: Preset::Qwen3Asr,
        rules: &[
            BANDS_128,
            HOP_160,
            FRAME_400,
            EVEN_FFT,
            UP_TO_8_KHZ,
            CHUNK,
            ZEROS,
            DITHER,
            Own(at_least_min_length),
            Own(frames_in_blocks),
        ],
    },
    Class {
        name: "VoxtralRealtimeFeatureExtractor",
        models: "voxtral_realtime",
        preset: Preset::VoxtralRealtime,
        rules: &[BANDS_128, HOP_160, FRAME_400, EVEN_FFT, UP_TO_8_KHZ, Own(fixed_peak)],
    },
    Class {
        name: "SeamlessM4TFeatureExtractor",
        models: "seamless_m4t seamless_m4t_v2",
        preset: Preset::Seamless,
        rules: &[
            Always("frame = { length = '400 samples', hop = '160 samples' }"),
            Count("num_mel_bins", 80, "bank.count"),
            Own(seamless_stride),
        ],
    },
    Class {
        name: "ASTFeatureExtractor",
        models: "audio-spectrogram-transformer",
        preset: Preset::Ast,
        rules: &[
            Count("num_mel_bins", 128, "bank.count"),
            Count("max_length", 1024, "pad.frames"),
            Own(ast_statistics),
        ],
    },
    Class {
        name: "Speech2TextFeatureExtractor",
        models: "speech_to_text",
        preset: Preset::Speech2text,
        rules: &[Count("num_mel_bins", 80, "bank.count"), DITHER, Own(cepstral_normalisation)],
    },
    Class {
        name: "FunAsrNanoFeatureExtractor",
        models: "fun_asr_nano",
        preset: Preset::Paraformer,
        rules: &[
            Always("signal.scale = 1"),
            BANDS_80,
            Milliseconds("frame_length", 25.0, "frame.length"),
            Milliseconds("frame_shift", 10.0, "frame.hop"),
            Choice(
                "window",
                &[
                    ("hamming", "hamming"),
                    ("hanning", "hann"),
                    ("povey", "povey"),
                    ("rectangular", "rectangular"),
                    ("blackman", "blackman"),
                ],
                "frame.window",
            ),
            Count("stride_lfr", 6, "splice.step"),
            Own(low_frame_rate),
        ],
    },
    Class {
        name: "ParakeetFeatureExtractor",
        models: "canary parakeet_ctc parakeet_encoder parakeet_rnnt parakeet_tdt",
        preset: Preset::Nemo80,
        rules: &[
            BANDS_80,
            HOP_160,
            Own(centred_window),
            FFT_512,
            EVEN_FFT,
            Own(optional_pre_emphasis),
        ],
    },
    Class {
        name: "NemotronAsrStreamingFeatureExtractor",
        models: "nemo_speechlm nemotron3_5_asr nemotron3_diarization nemotron_asr_streaming nemotron_asr_streaming_encoder",
        preset: Preset::Nemo80,
        rules: &[
            BANDS_80,
            HOP_160,
            Own(centred_window),
            FFT_512,
            EVEN_FFT,
            Own(optional_pre_emphasis),
            Always("normalise.moments = 'none'"),
            Only("mel_filters_dtype", "float32"),
        ],
    },
    Class {
        name: "GraniteSpeechFeatureExtractor",
        models: "granite_speech granite_speech_plus",
        preset: Preset::GraniteSpeech,
        rules: &[
            Count("n_mels", 80, "bank.count"),
            HOP_160,
            Own(centred_window),
            FFT_512,
            EVEN_FFT,
            Own(granite_unread),
        ],
    },
    Class {
        name: "Phi4MultimodalFeatureExtractor",
        models: "phi4_multimodal",
        preset: Preset::Phi4,
        rules: &[
            BANDS_80,
            HOP_160,
            WINDOW_400,
            FFT_512,
            EVEN_FFT,
            Number("preemphasis", 0.97, "frame.pre_emphasis"),
            Number("mel_min_frequency", 0.0, "bank.low_hz"),
            TopEdge("mel_max_frequency", 7690.0),
        ],
    },
    Class {
        name: "LasrFeatureExtractor",
        models: "lasr_ctc lasr_encoder",
        preset: Preset::Lasr,
        rules: &[BANDS_128, HOP_160, WINDOW_400, FFT_512, EVEN_FFT],
    },
    Class {
        name: "Gemma3nAudioFeatureExtractor",
        models: "gemma3n",
        preset: Preset::Gemma3n,
        rules: &[
            BANDS_128,
            Number("min_frequency", 125.0, "bank.low_hz"),
            TopEdge("max_frequency", 7600.0),
            Number("mel_floor", 1e-5, "compression.floor"),
            ZEROS,
            DITHER,
            Own(gemma3n),
        ],
    },
    Class {
        name: "Gemma4AudioFeatureExtractor",
        models: "gemma4 embedding_gemma2",
        preset: Preset::Gemma4,
        rules: &[
            BANDS_128,
            Number("min_frequency", 0.0, "bank.low_hz"),
            TopEdge("max_frequency", 8000.0),
            Number("mel_floor", 1e-3, "compression.add"),
            DITHER,
            Own(gemma4),
        ],
    },
    Class {
        name: "SpeechT5FeatureExtractor",
        models: "speecht5",
        preset: Preset::Speecht5,
        rules: &[
            Count("num_mel_bins", 80, "bank.count"),
            Milliseconds("win_length", 64.0, "frame.length"),
            Milliseconds("hop_length", 16.0, "frame.hop"),
            PERIODIC_WINDOW,
            Number("fmin", 80.0, "bank.low_hz"),
            TopEdge("fmax", 7600.0),
            Number("mel_floor", 1e-10, "compression.floor"),
            Own(speecht5),
        ],
    },
    Class {
        name: "UnivNetFeatureExtractor",
        models: "univnet",
        preset: Preset::Univnet,
        rules: &[
            Count("num_mel_bins", 100, "bank.count"),
            Samples("win_length", 1024, "frame.length"),
            Samples("hop_length", 256, "frame.hop"),
            PERIODIC_WINDOW,
            Seconds("max_length_s", 10.0, "signal.duration"),
            Number("fmin", 0.0, "bank.low_hz"),
            Number("mel_floor", 1e-9, "spectrum.add"),
            Number("compression_clip_val", 1e-5, "compression.floor"),
            Own(univnet),
        ],
    },
    Class {
        name: "ClvpFeatureExtractor",
        models: "clvp",
        preset: Preset::Clvp,
        rules: &[
            BANDS_80,
            Samples("n_fft", 1024, "frame.length"),
            EVEN_FFT,
            Samples("hop_length", 256, "frame.hop"),
            Seconds("default_audio_length", 6.0, "signal.duration"),
            ZEROS,
            Own(clvp_norms),
        ],
    },
];

/// Classes, and values of `model_type`.
pub(super) const TAKE_WAVEFORMS: &str = "Wav2Vec2FeatureExtractor DacFeatureExtractor DiaFeatureExtractor \
    EncodecFeatureExtractor Gemma4UnifiedAudioFeatureExtractor KyutaiSpeechToTextFeatureExtractor \
    MuseSparkFeatureExtractor OmniASRFeatureExtractor PeAudioFeatureExtractor PocketTTSFeatureExtractor \
    VibeVoiceAcousticTokenizerFeatureExtractor WavTokenizerFeatureExtractor \
    wav2vec2 wav2vec2-conformer hubert wavlm data2vec-audio moonshine sew sew-d unispeech unispeech-sat \
    dac encodec mimi";

/// Classes that are near to one of ours, and why they are not the same.
pub(super) const LACKING: &[(&str, &str)] = &[
    ("CohereAsrFeatureExtractor", "adds PyTorch's own noise and splits clips at pauses"),
    ("ClapFeatureExtractor", "repeats short clips and crops long ones at random"),
    ("Xcodec2FeatureExtractor NeuCodecFeatureExtractor", "gives its model the waveform too"),
];
