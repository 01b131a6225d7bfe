mod canvas;
mod heat_map;
mod lines;
pub mod subjects;

pub use self::canvas::{Figure, to_png, to_svg};
pub use self::lines::{Curve, LineChart};
