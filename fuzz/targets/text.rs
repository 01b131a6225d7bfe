//! Lists, annotations, Parquet, tar and zip files, and configurations. The first byte picks the reader.

#![no_main]

use std::io;

use cepstra_fuzz::{allow_caught_panics, save, stays_in_its_folder};
use cepstra_io::{
    KaldiTable, ListOptions, ParquetAudio, Source, TimeUnit, open_archive, read_config,
    read_kaldi_script, read_manifest,
};

libfuzzer_sys::fuzz_target!(init: { save("a.wav", b""); allow_caught_panics(); }, |input: &[u8]| {
    let Some((reader, file)) = input.split_first().filter(|own| stays_in_its_folder(own.1)) else {
        return;
    };
    let mut options = ListOptions::default();
    match reader {
        b'l' => drop(read_manifest(save("list", file), &options)),
        b'o' => {
            options.path_column = Some("2".into());
            options.start_column = Some("3".into());
            options.duration_column = Some("4".into());
            options.time_unit = Some(TimeUnit::Samples);
            drop(read_manifest(save("list", file), &options));
        }
        b'k' => {
            let table = save("table", file);
            drop(read_kaldi_script(&table, None, &options));
            drop(read_kaldi_script(save("wav.scp", b"a a.wav\n"), Some(&table), &options));
            drop((KaldiTable::of_speakers(&table), KaldiTable::of_transcripts(&table)));
            drop((KaldiTable::of_orders(&table), KaldiTable::of_warps(&table)));
        }
        b'n' => ["a.stm", "a.ctm", "a.rttm"]
            .into_iter()
            .for_each(|name| drop(read_manifest(save(name, file), &options))),
        b'p' => drop(read_rows(file)),
        b't' => drop(read_shard(&with_sound_headers(file))),
        b'c' => drop(read_config(save("settings.conf", file), None)),
        _ => {}
    }
});

fn read_rows(file: &[u8]) -> cepstra_io::Result<()> {
    let mut audio = ParquetAudio::default();
    for entry in read_manifest(save("a.parquet", file), &ListOptions::default())?.entries {
        if let Source::Row { file, column, row } = &entry.source {
            audio.read(file, *column, *row)?;
        }
    }
    Ok(())
}

fn read_shard(file: &[u8]) -> Result<(), Box<dyn std::error::Error>> {
    let mut shard = open_archive(&save("shard", file))?;
    while shard.next_member()?.is_some() {
        drop(shard.copy_member(&mut io::sink())?);
    }
    Ok(())
}

/// A header's checksum is the sum of its bytes, with spaces in the place of the checksum.
fn with_sound_headers(file: &[u8]) -> Vec<u8> {
    const CHECKSUM: std::ops::Range<usize> = 148..156;
    let mut file = file.to_vec();
    for header in file.chunks_exact_mut(512).filter(|block| block[257..].starts_with(b"ustar")) {
        header[CHECKSUM].fill(b' ');
        let sum: u32 = header.iter().map(|&byte| u32::from(byte)).sum();
        header[CHECKSUM].copy_from_slice(format!("{sum:07o}\0").as_bytes());
    }
    file
}
