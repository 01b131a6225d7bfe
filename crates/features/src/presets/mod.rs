//! Each preset is a few keys of TOML laid over another preset.

mod all_pole;
mod beside;
mod dft;
mod models;
mod noise;
mod recipe;
mod subband;
mod toolkits;

use std::fmt;
use std::str::FromStr;

use cepstra_core::{Error, Result};

use self::recipe::Recipe;
use crate::Config;
use crate::config::read;

macro_rules! presets {
    ($($family:literal { $($variant:ident $name:literal $recipe:path, $summary:literal;)* })*) => {
        /// A named [`Config`].
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Preset {
            $($(#[doc = concat!("`", $name, "`: ", $summary, ".")] $variant,)*)*
        }

        impl Preset {
            /// Every preset, family by family.
            pub const ALL: &[Self] = &[$($(Self::$variant,)*)*];

            /// The name that the command and configuration files use.
            pub fn name(self) -> &'static str {
                match self { $($(Self::$variant => $name,)*)* }
            }

            /// The group that it belongs to, such as `dft` or `toolkit`.
            pub fn family(self) -> &'static str {
                match self { $($(Self::$variant => $family,)*)* }
            }

            /// One line on what it is.
            pub fn summary(self) -> &'static str {
                match self { $($(Self::$variant => $summary,)*)* }
            }

            fn recipe(self) -> Recipe {
                match self { $($(Self::$variant => $recipe,)*)* }
            }
        }
    };
}

presets! {
    "dft" {
        Mfcc "mfcc" dft::MFCC, "24 mel filters; Hönig's baseline";
        MfccDense "mfcc-dense" dft::MFCC_DENSE, "one mel filter per bin (Hönig)";
        MfccFb12 "mfcc-fb12" dft::MFCC_FB12, "12 mel filters; Li's baseline";
        MfccFb30 "mfcc-fb30" dft::MFCC_FB30, "30 mel filters on 16 ms; Wölfel's baseline";
        MfccFb40 "mfcc-fb40" dft::MFCC_FB40, "Slaney's 40 filters (Mporas)";
        LfccFb40 "lfcc-fb40" dft::LFCC_FB40, "40 evenly spaced filters (Mporas)";
        HfccFb23 "hfcc-fb23" dft::HFCC_FB23, "23 human-factor filters (Mporas)";
        HfccFb28 "hfcc-fb28" dft::HFCC_FB28, "28 human-factor filters (Mporas)";
        HfccFb40 "hfcc-fb40" dft::HFCC_FB40, "40 human-factor filters (Mporas)";
    }
    "plp" {
        Plp "plp" all_pole::PLP, "perceptual linear prediction on Bark bands";
        PlpFb19 "plp-fb19" all_pole::PLP_FB19, "PLP on 25.625 ms (Mporas)";
        MfPlp "mf-plp" all_pole::MF_PLP, "PLP on 24 mel filters; Hönig's system (A)";
        Rplp "rplp" all_pole::RPLP, "Hönig's revised PLP, 24 filters";
        RplpDense "rplp-dense" all_pole::RPLP_DENSE, "Hönig's revised PLP, one filter per bin";
        RastaPlp "rasta-plp" all_pole::RASTA_PLP, "PLP with RASTA on the log bands";
    }
    "envelope" {
        Lpcc "lpcc" all_pole::LPCC, "c1 to c12 of a 12th-order predictor, meant for 10 kHz (Li)";
        Lp "lp" all_pole::LP, "LP envelope, order 20 (Wölfel)";
        WarpedLp "warped-lp" all_pole::WARPED_LP, "mel-warped LP envelope, order 13 (Wölfel)";
        Mvdr "mvdr" all_pole::MVDR, "MVDR envelope, order 80 (Wölfel)";
        WarpedMvdr "warped-mvdr" all_pole::WARPED_MVDR, "mel-warped MVDR envelope, order 60 (Wölfel)";
        ScaledMvdr "scaled-mvdr" all_pole::SCALED_MVDR, "warped MVDR scaled to the periodogram's peak (Wölfel)";
    }
    "wavelet" {
        Sbc "sbc" subband::SBC, "28 bands of a 32-tap Daubechies wavelet (Sarikaya)";
        Wpf "wpf" subband::WPF, "22 bands of a 12-tap Daubechies wavelet (Farooq)";
        Wpsr125 "wpsr125" subband::WPSR125, "87 bands of a Battle-Lemarié wavelet (Siafarikas)";
        Wpsr250 "wpsr250" subband::WPSR250, "76 bands of a Battle-Lemarié wavelet (Siafarikas)";
        Owpf "owpf" subband::OWPF, "92 overlapping Battle-Lemarié bands (Siafarikas)";
    }
    "teager" {
        Tecc "tecc" subband::TECC, "Teager energy of 25 gammatone filters (Dimitriadis)";
        Tecc100 "tecc-100" subband::TECC_100, "Teager energy of 100 gammatone filters";
        TeccGabor "tecc-gabor" subband::TECC_GABOR, "Teager energy of 25 Gabor filters";
        Mse "mse" subband::MSE, "squared amplitude of 25 gammatone filters";
        Mse100 "mse-100" subband::MSE_100, "squared amplitude of 100 gammatone filters";
    }
    "noise" {
        Robust "robust" noise::ROBUST, "our best in noise: gammatone bands, suppressed noise and a power law";
        RobustLive "robust-live" noise::ROBUST_LIVE, "our best in noise for a stream, half a second behind";
        Pncc "pncc" noise::PNCC, "power-normalised cepstra (Kim and Stern)";
    }
    "toolkit" {
        KaldiFbank "kaldi-fbank" toolkits::KALDI_FBANK, "Kaldi's compute-fbank-feats, without dither";
        KaldiFbank80 "kaldi-fbank80" toolkits::KALDI_FBANK80, "Kaldi's compute-fbank-feats with 80 filters, without dither";
        KaldiMfcc "kaldi-mfcc" toolkits::KALDI_MFCC, "Kaldi's compute-mfcc-feats, without dither";
        KaldiPlp "kaldi-plp" toolkits::KALDI_PLP, "Kaldi's compute-plp-feats, without dither";
        KaldiSpectrogram "kaldi-spectrogram" toolkits::KALDI_SPECTROGRAM, "Kaldi's compute-spectrogram-feats, without dither";
        HtkFbank "htk-fbank" toolkits::HTK_FBANK, "HTK's FBANK with its defaults";
        HtkMfcc "htk-mfcc" toolkits::HTK_MFCC, "HTK's MFCC_0 with its defaults";
        HtkPlp "htk-plp" toolkits::HTK_PLP, "HTK's PLP_0 on the power spectrum";
        SphinxMfcc "sphinx-mfcc" toolkits::SPHINX_MFCC, "sphinx_fe's defaults, keeping silent frames";
        PocketsphinxMfcc "pocketsphinx-mfcc" toolkits::POCKETSPHINX_MFCC, "PocketSphinx 5's defaults, with no noise removal";
        LibrosaMel "librosa-mel" toolkits::LIBROSA_MEL, "librosa's melspectrogram, as power";
        LibrosaMfcc "librosa-mfcc" toolkits::LIBROSA_MFCC, "librosa's mfcc";
        LibrosaPcen "librosa-pcen" toolkits::LIBROSA_PCEN, "librosa's pcen of mel magnitudes times 2³¹";
        PsfMfcc "psf-mfcc" toolkits::PSF_MFCC, "python_speech_features' mfcc of 16-bit values";
        TorchaudioMel "torchaudio-mel" toolkits::TORCHAUDIO_MEL, "torchaudio's MelSpectrogram, as power";
        TorchaudioMfcc "torchaudio-mfcc" toolkits::TORCHAUDIO_MFCC, "torchaudio's MFCC";
        TorchaudioLfcc "torchaudio-lfcc" toolkits::TORCHAUDIO_LFCC, "torchaudio's LFCC";
        SpeechbrainFbank "speechbrain-fbank" toolkits::SPEECHBRAIN_FBANK, "SpeechBrain's Fbank, in dB";
        CmsisMfcc "cmsis-mfcc" toolkits::CMSIS_MFCC, "CMSIS-DSP's arm_mfcc_f32, as a microcontroller computes it";
    }
    "model" {
        Whisper80 "whisper-80" models::WHISPER_80, "Whisper up to large-v2";
        Whisper128 "whisper-128" models::WHISPER_128, "Whisper large-v3 and turbo";
        Seamless "seamless" models::SEAMLESS, "SeamlessM4T and w2v-BERT 2.0";
        Ast "ast" models::AST, "the Audio Spectrogram Transformer";
        Nemo80 "nemo-80" models::NEMO_80, "NeMo and Parakeet models with 80 filters";
        Nemo128 "nemo-128" models::NEMO_128, "NeMo and Parakeet models with 128 filters";
        Zipformer "zipformer" models::ZIPFORMER, "icefall and sherpa-onnx Zipformers";
        Wespeaker "wespeaker" models::WESPEAKER, "WeSpeaker's speaker embeddings";
        Paraformer "paraformer" models::PARAFORMER, "Paraformer and SenseVoice, before the model's statistics";
        Hifigan "hifigan" models::HIFIGAN, "HiFi-GAN's log mel at 22050 Hz";
        Bigvgan "bigvgan" models::BIGVGAN, "BigVGAN's 100 log mels at 24 kHz";
        Vocos "vocos" models::VOCOS, "Vocos's 100 log mels at 24 kHz";
        Univnet "univnet" models::UNIVNET, "UnivNet's 100 log mels at 24 kHz, of at most 10 s";
        Speecht5 "speecht5" models::SPEECHT5, "SpeechT5's targets, and its vocoder's input";
        Clvp "clvp" models::CLVP, "CLVP, on 6 s at 22050 Hz";
        Speech2text "speech2text" models::SPEECH2TEXT, "fairseq's Speech2Text";
        Gemma3n "gemma3n" models::GEMMA3N, "Gemma 3n, on at most 30 s";
        Gemma4 "gemma4" models::GEMMA4, "Gemma 4, on at most 30 s";
        GraniteSpeech "granite-speech" models::GRANITE_SPEECH, "Granite Speech, with frames in pairs";
        Phi4 "phi4" models::PHI4, "Phi-4-multimodal";
        VoxtralRealtime "voxtral-realtime" models::VOXTRAL_REALTIME, "Voxtral Realtime: Whisper's with a fixed floor, so it streams";
        Qwen3Asr "qwen3-asr" models::QWEN3_ASR, "Qwen3-ASR, on at least 30 s";
        Lasr "lasr" models::LASR, "LASR and MedASR";
    }
    "pitch" {
        Pitch "pitch" beside::PITCH, "F0 in Hz, or 0, and its strength, by autocorrelation with a best path (Boersma)";
        PitchFeatures "pitch-features" beside::PITCH_FEATURES, "voicing, normalised log pitch and its delta (Ghahremani)";
        LibrosaYin "librosa-yin" beside::LIBROSA_YIN, "librosa's yin: F0 in Hz";
        LibrosaPyin "librosa-pyin" beside::LIBROSA_PYIN, "librosa's pyin: F0 in Hz, or 0, and the probability of voicing";
    }
    "measure" {
        LibrosaMeasures "librosa-measures" beside::LIBROSA_MEASURES, "librosa's RMS, zero-crossing rate, centroid, bandwidth, roll-off and flatness";
        KaldiVad "kaldi-vad" beside::KALDI_VAD, "Kaldi's compute-vad: 1 for a frame of speech, else 0";
    }
}

impl Preset {
    /// The preset's configuration, as a value of your own to change.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_features::{Extractor, Preset};
    ///
    /// // A preset can also be parsed from the name that the command uses.
    /// let preset: Preset = "kaldi-fbank80".parse()?;
    /// assert_eq!(preset, Preset::KaldiFbank80);
    ///
    /// let mut config = preset.config();
    /// config.deltas.order = 2;
    /// assert_eq!(Extractor::<f32>::new(&config, 16_000)?.values_per_frame(), 3 * 80);
    /// # Ok::<(), cepstra_features::Error>(())
    /// ```
    pub fn config(self) -> Config {
        read(self.recipe().table()).expect("a test reads every preset")
    }
}

impl fmt::Display for Preset {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Preset {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let wanted = name.trim().to_ascii_lowercase().replace('_', "-");
        let distance = |preset: &Self| {
            (
                !preset.name().starts_with(&wanted),
                !preset.name().contains(&wanted),
                strsim::damerau_levenshtein(preset.name(), &wanted),
            )
        };
        match Self::ALL.iter().copied().min_by_key(distance).unwrap_or(Self::Mfcc) {
            preset if preset.name() == wanted => Ok(preset),
            _ if wanted.contains('+') => Err(Error::config(format!(
                "`{name}` is no preset; give the first as the preset, and the others to `join`"
            ))),
            nearest => {
                let mut message = format!("unknown preset `{name}`; the nearest is `{nearest}`");
                let stem = wanted.split('-').next().unwrap_or_default();
                let alike = || Self::ALL.iter().filter(|preset| preset.name().contains(stem));
                // The nearest spelling may be the wrong model, such as whisper-80 for whisper-large-v3.
                if (2..=4).contains(&alike().count()) {
                    message.extend(alike().map(|own| format!("\n  {own}: {}", own.summary())));
                }
                Err(Error::config(message))
            }
        }
    }
}
