//! A decoder of `symphonia`, which keeps each channel in a plane of its own.

use cepstra_files::{Error, Result};
use symphonia::core::audio::{Audio, GenericAudioBufferRef};
use symphonia::core::codecs::audio::{
    AudioCodecId, AudioCodecParameters, AudioDecoder, AudioDecoderOptions,
};
use symphonia::core::packet::PacketRef;
use symphonia::core::units::{Duration, Timestamp};

use crate::block::{Block, Samples};

pub struct Planar(Box<dyn AudioDecoder>);

type Constructor<D> =
    fn(&AudioCodecParameters, &AudioDecoderOptions) -> symphonia::core::errors::Result<D>;

pub fn parameters(codec: AudioCodecId, header: &[u8]) -> AudioCodecParameters {
    let mut parameters = AudioCodecParameters::new();
    parameters.for_codec(codec).with_extra_data(header.into());
    parameters
}

impl Planar {
    pub fn new<D: AudioDecoder + 'static>(
        construct: Constructor<D>,
        parameters: &AudioCodecParameters,
    ) -> Result<Self> {
        match construct(parameters, &AudioDecoderOptions::default()) {
            Ok(decoder) => Ok(Self(Box::new(decoder))),
            Err(error) => Err(Error::content(format_args!("the header is damaged ({error})"))),
        }
    }

    pub fn name(&self) -> &'static str {
        self.0.codec_info().long_name
    }

    /// Only ADPCM needs to be told the number of `samples`.
    pub fn decode(&mut self, packet: &[u8], samples: usize) -> Option<usize> {
        let packet = PacketRef::new(0, Timestamp::new(0), Duration::new(samples as u64), packet);
        self.0.decode_ref(&packet).ok().map(|audio| audio.frames())
    }

    pub fn block(&self) -> Block<'_> {
        let audio = self.0.last_decoded();
        let channels = audio.num_planes();
        let len = audio.frames();
        let samples = match audio {
            GenericAudioBufferRef::F32(audio) => {
                Samples::FloatPlanes(audio.iter_planes().collect())
            }
            GenericAudioBufferRef::S32(audio) => {
                Samples::IntegerPlanes(audio.iter_planes().collect())
            }
            _ => Samples::Lost,
        };
        Block::new(samples, channels, len)
    }

    pub fn reset(&mut self) {
        self.0.reset();
    }
}
