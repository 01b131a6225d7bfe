//! The pages of the manual that are generated, the schema for editors, and the pictures.

mod gallery;
mod keys;
mod keywords;
mod markdown;
mod pictures;
#[cfg(feature = "schema")]
mod schema;

#[cfg(not(feature = "schema"))]
mod schema {
    pub fn of_a_file() -> anyhow::Result<serde_json::Value> {
        anyhow::bail!("the xtask was built without its feature `schema`")
    }
}

use std::fs;

use anyhow::{Result, ensure};

use crate::folders::root;

fn pages() -> Result<Vec<(&'static str, String)>> {
    let schema = schema::of_a_file()?;
    let pages = [
        ("docs/cepstra.schema.json", format!("{schema:#}\n")),
        ("docs/keys.md", keys::page(&schema)?),
        ("docs/gallery.md", gallery::page()?),
    ];
    Ok(pages.into_iter().chain(keywords::modules()?).collect())
}

pub fn write(with_pictures: bool) -> Result<()> {
    for (path, text) in pages()? {
        fs::write(root().join(path), text)?;
    }
    if with_pictures { pictures::draw() } else { Ok(()) }
}

/// Pictures are not compared, since their last bits depend on the processor.
pub fn check() -> Result<()> {
    for (path, text) in pages()? {
        let committed = fs::read_to_string(root().join(path))?;
        ensure!(committed.lines().eq(text.lines()), "{path} is stale; run `cargo xtask docs`");
    }
    Ok(())
}
