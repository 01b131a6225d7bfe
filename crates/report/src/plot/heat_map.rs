use std::ops::Range;

use cepstra_features::Features;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::canvas::{Drawn, FONT, Figure, Patch, tick};

/// Frames along x and their values along y, in the viridis colours.
pub struct HeatMap {
    pub title: String,
    pub values: Features<f32>,
    pub seconds: Range<f64>,
    /// Each row's frequency, if rows are bands.
    pub hz: Vec<f64>,
    pub scale: Range<f64>,
    pub unit: &'static str,
}

impl HeatMap {
    /// The mean of the values under a pixel, so that a long clip does not alias.
    fn level(&self, (x, y): (u32, u32), (width, height): (u32, u32)) -> f64 {
        let under = |pixel: u32, pixels: u32, count: usize| {
            let start = pixel as usize * count / pixels as usize;
            start..((pixel as usize + 1) * count / pixels as usize).max(start + 1)
        };
        let (len, frames) =
            (self.values.values_per_frame(), under(x, width, self.values.frame_count()));
        let rows = under(height - 1 - y, height, len);
        let sum: f32 = frames
            .clone()
            .flat_map(|frame| &self.values.as_slice()[frame * len..][rows.clone()])
            .sum();
        (f64::from(sum) / (frames.len() * rows.len()) as f64 - self.scale.start)
            / (self.scale.end - self.scale.start)
    }
}

/// `level`, from 0 to 1, over a plotting area.
fn patch(
    (across, down): (Range<i32>, Range<i32>),
    level: impl Fn((u32, u32), (u32, u32)) -> f64,
) -> Patch {
    let size = (across.len() as u32, down.len() as u32);
    let pixels = (0..size.1).flat_map(|y| (0..size.0).map(move |x| (x, y)));
    let rgb = pixels
        .flat_map(|pixel| {
            colorous::VIRIDIS.eval_continuous(level(pixel, size).clamp(0.0, 1.0)).into_array()
        })
        .collect();
    Patch { corner: (across.start, down.start), size, rgb }
}

impl Figure for HeatMap {
    fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>) -> Drawn<Vec<Patch>, B> {
        let area = area.titled(&self.title, (FONT, 20))?;
        let (plot, key) = area.split_horizontally(area.dim_in_pixel().0 - 100);
        let rows = self.values.values_per_frame();
        let mut chart = ChartBuilder::on(&plot)
            .margin(12)
            .x_label_area_size(46)
            .y_label_area_size(66)
            .build_cartesian_2d(self.seconds.clone(), -0.5..rows as f64 - 0.5)?;
        let row_label = |row: &f64| match self.hz.get(*row as usize) {
            _ if row.fract() != 0.0 => String::new(),
            Some(hz) => format!("{hz:.0}"),
            None => tick(row),
        };
        let mut mesh = chart.configure_mesh();
        mesh.disable_mesh()
            .label_style((FONT, 15))
            .x_desc("Time in s")
            .y_desc(if self.hz.is_empty() { "Coefficient" } else { "Frequency in Hz" });
        mesh.x_label_formatter(&tick).y_label_formatter(&row_label).draw()?;

        let mut bar = ChartBuilder::on(&key)
            .margin(12)
            .margin_left(0)
            .margin_bottom(58)
            .right_y_label_area_size(68)
            .build_cartesian_2d(0.0..1.0, self.scale.clone())?;
        bar.configure_mesh()
            .disable_mesh()
            .label_style((FONT, 15))
            .y_labels(8)
            .y_desc(self.unit)
            .y_label_formatter(&tick)
            .draw()?;
        Ok(vec![
            patch(chart.plotting_area().get_pixel_range(), |pixel, size| self.level(pixel, size)),
            patch(bar.plotting_area().get_pixel_range(), |(_, y), (_, height)| {
                1.0 - f64::from(y) / f64::from(height)
            }),
        ])
    }
}
