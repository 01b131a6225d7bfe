//! Where features go: a file, a folder, an archive or a stream, and the tables beside them.

pub mod archive;
pub mod archive_paths;
pub mod claim;
pub mod cmvn;
pub mod destination;
pub mod folder;
pub mod partial;
pub mod stream;
pub mod tables;
pub mod writing;
