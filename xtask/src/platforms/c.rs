//! The C library, through the programs in `crates/c/tests` and `crates/c/example`.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use cepstra_features::Preset;

use super::files::{examples, read_floats, scratch, shorts_of, write_floats};
use crate::c_library::{NOTICES, build, cepstra_version, check_header, selection};
use crate::check::read_one;
use crate::command::build_command;
use crate::cross::{ARM, QEMU};
use crate::folders::{root, sample};
use crate::notices;
use crate::process::{output_of, run};

const STRICT: [&str; 6] = ["-O1", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-pthread"];
const VALGRIND: [&str; 3] = ["--quiet", "--leak-check=full", "--error-exitcode=1"];
const SPHINX_MODEL: &str = "/usr/share/pocketsphinx/model/en-us";

/// Compiles programs against one build of the library, as its pkg-config file says to.
struct Compiler {
    program: &'static str,
    prefix: PathBuf,
    folder: PathBuf,
}

impl Compiler {
    fn compile(&self, source: &Path, packages: &[&str]) -> Result<PathBuf> {
        let flags = output_of(
            Command::new("pkg-config")
                .args(["--cflags", "--libs", "cepstra"])
                .args(packages)
                .env("PKG_CONFIG_PATH", self.prefix.join("lib/pkgconfig")),
        )?;
        // Other packages' headers are not held to our warnings.
        let flags = flags.replace("-I/usr", "-isystem/usr");
        let program = self.folder.join(source.file_stem().unwrap_or_default());
        run(Command::new(self.program)
            .args(STRICT)
            .arg("-std=c99")
            .arg(source)
            .args(flags.split_whitespace())
            .arg(format!("-Wl,-rpath,{}", self.prefix.join("lib").display()))
            .arg("-o")
            .arg(&program))?;
        Ok(program)
    }

    fn compile_test(&self, name: &str) -> Result<PathBuf> {
        self.compile(&root().join("crates/c/tests").join(name), &[])
    }
}

pub fn check() -> Result<()> {
    check_header()?;
    let lint = "--quiet --error-exitcode=1 --enable=warning,style,portability -Icrates/c/include \
                crates/c crates/cli/tests";
    run(Command::new("cppcheck").args(lint.split(' ')).current_dir(root()))?;
    let cc = Compiler { program: "cc", prefix: build(None)?, folder: scratch("c")? };
    notices::check(&cc.prefix.join(NOTICES), &selection(None))?;
    let folder = &cc.folder;
    let bits = cc.compile_test("bits.c")?;
    let bad_input = cc.compile_test("bad_input.c")?;

    fs::write(folder.join("speech.raw"), shorts_of(&sample())?)?;
    write_cases(folder)?;
    run(Command::new(&bits).args(["speech.raw", "cases.txt"]).current_dir(folder))?;
    run(Command::new(&bad_input).arg(cepstra_version()?))?;

    // Valgrind has no AVX-512, so the bits under it need not be the command's.
    fs::write(folder.join("short.raw"), &shorts_of(&sample())?[..40_000])?;
    run(Command::new("valgrind").args(VALGRIND).arg(&bits).arg("short.raw").current_dir(folder))?;
    run(Command::new("valgrind").args(VALGRIND).arg(&bad_input).arg(cepstra_version()?))?;
    println!("both are clean under Valgrind");

    run_examples(root())?;
    check_cmake_example(&cc.prefix, folder)
}

/// Runs the examples in a checkout's manual with today's library.
pub fn run_examples(checkout: &Path) -> Result<()> {
    let cc = Compiler { program: "cc", prefix: build(None)?, folder: scratch("c-manual")? };
    let source = cc.folder.join("manual.c");
    for example in examples(checkout, &["docs/c.md"], "c")? {
        fs::write(&source, example)?;
        output_of(&mut Command::new(cc.compile(&source, &[])?))?;
    }
    Ok(())
}

/// Lists cases for `bits.c`, each with its configuration's text and the command's features.
fn write_cases(folder: &Path) -> Result<()> {
    let command = build_command()?;
    let mut list = Vec::new();
    let mut add = |text: &str, flags: &[&str], [own_rate, input_rate]: [u32; 2]| {
        let name = list.len();
        fs::write(folder.join(format!("{name}.txt")), text)?;
        let output = format!("{name}.npy");
        let raw = ["speech.raw", "--raw-rate", &input_rate.to_string(), "--quiet", "-o", &output];
        let flags = flags.iter().map(|flag| flag.replace("FILE", &format!("{name}.txt")));
        run(Command::new(&command).arg("extract").args(raw).args(flags).current_dir(folder))?;
        let features = read_one(&folder.join(output))?.into_vec();
        write_floats(
            &folder.join(format!("{name}.f32")),
            features.iter().map(|&value| value as f32),
        )?;
        list.push(format!("{name}.txt {name}.f32 {own_rate} {input_rate}\n"));
        anyhow::Ok(())
    };
    for name in Preset::ALL.iter().map(|preset| preset.name()) {
        add(name, &["-p", name], [16_000; 2])?;
        add(name, &["-p", name], [44_100; 2])?;
    }
    for input_rate in [8_000, 11_025, 44_100, 48_000, 47_999] {
        add("mfcc", &["--resample", "16000"], [16_000, input_rate])?;
    }
    let kaldi = ["-p", "kaldi-fbank", "--set", "bank.count=40"];
    add("kaldi-fbank\n--num-mel-bins=40\n--dither=0", &kaldi, [16_000; 2])?;
    add("mfcc+pitch", &["--join", "pitch"], [16_000; 2])?;
    for text in [
        "\u{feff}preset = \"plp\"\r\n[extract]\r\nresample = 8000\r\n",
        "preset = \"whisper-80\"\nsignal = { duration = \"1s\", overflow = \"windows\" }",
        r#"{"feature_extractor_type": "WhisperFeatureExtractor", "feature_size": 128}"#,
        "--num-ceps=20\n--dither=0",
    ] {
        add(text, &["-c", "FILE"], [16_000; 2])?;
    }
    Ok(fs::write(folder.join("cases.txt"), list.concat())?)
}

/// The example links the static library, and prints digits enough to give each bit.
fn check_cmake_example(prefix: &Path, folder: &Path) -> Result<()> {
    let build = folder.join("example");
    output_of(
        Command::new("cmake")
            .arg("-S")
            .arg(root().join("crates/c/example"))
            .arg("-B")
            .arg(&build)
            .arg(format!("-DCMAKE_PREFIX_PATH={}", prefix.display()))
            .arg(format!("-DCMAKE_C_FLAGS={}", STRICT.join(" "))),
    )?;
    output_of(Command::new("cmake").arg("--build").arg(&build))?;
    let speech = File::open(folder.join("speech.raw"))?;
    let text =
        output_of(Command::new(build.join("features")).args(["mfcc", "16000"]).stdin(speech))?;
    let values = text.lines().flat_map(|line| line.split(' ').skip(1)).map(str::parse);
    let values: Vec<f32> = values.collect::<Result<_, _>>()?;
    ensure!(
        values == read_floats(&folder.join("0.f32"))?,
        "the CMake example does not give the command's MFCCs"
    );
    println!("the CMake example gives the command's {} frames", text.lines().count());
    Ok(())
}

pub fn recognise(speech: &[PathBuf]) -> Result<()> {
    let cc = Compiler { program: "cc", prefix: build(None)?, folder: scratch("sphinx")? };
    let client = cc.compile(&root().join("crates/c/tests/sphinx.c"), &["pocketsphinx"])?;
    let raw = cc.folder.join("speech.raw");
    speech.iter().try_for_each(|recording| {
        fs::write(&raw, shorts_of(recording)?)?;
        run(Command::new(&client).arg(&raw).current_dir(SPHINX_MODEL))
    })
}

pub fn check_on_arm() -> Result<()> {
    let program = "aarch64-linux-gnu-gcc";
    let cc = Compiler { program, prefix: build(Some(ARM))?, folder: scratch("c-arm")? };
    let raw = cc.folder.join("speech.raw");
    fs::write(&raw, shorts_of(&sample())?)?;
    let emulated = |program: PathBuf| {
        let mut command = Command::new(QEMU[0]);
        command.args(&QEMU[1..]).arg(program);
        command
    };
    run(emulated(cc.compile_test("bad_input.c")?).arg(cepstra_version()?))?;
    let report = output_of(emulated(cc.compile_test("bits.c")?).arg(raw))?;
    print!("{report}");
    ensure!(report.contains("on neon"), "the library does not use NEON");
    Ok(())
}
