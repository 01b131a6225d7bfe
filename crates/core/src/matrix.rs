use std::sync::Arc;

use crate::simd::Lanes;
use crate::{Block, Error, Result, Sample, Shape, Stage, Transform, check, kernel, limits};

/// A linear map of frames: `y[i] = Σⱼ w[i][j]·x[j]`. Zeros at either end of a row cost nothing.
///
/// Filterbanks, the DCT, and the cosine series of the all-pole stages are all of this kind.
#[derive(Debug, Clone, PartialEq)]
pub struct Matrix {
    columns: usize,
    rows: Vec<Row>,
    weights: usize,
}

#[derive(Debug, Clone, PartialEq)]
struct Row {
    start: usize,
    weights: Vec<f64>,
}

impl Matrix {
    /// A matrix with no rows yet.
    pub fn new(columns: usize) -> Self {
        Self { columns, rows: Vec::new(), weights: 0 }
    }

    /// The matrix of `weight(row, column)`, which is called once for each weight, row after row.
    pub fn from_fn(
        rows: usize,
        columns: usize,
        mut weight: impl FnMut(usize, usize) -> f64,
    ) -> Result<Self> {
        check_size(rows.max(1).saturating_mul(columns.max(1)))?;
        let mut matrix = Self::new(columns);
        for row in 0..rows {
            matrix.push_row(0, (0..columns).map(|column| weight(row, column)).collect())?;
        }
        Ok(matrix)
    }

    /// Adds a row that is `weights` from column `start` on, and zero elsewhere.
    pub fn push_row(&mut self, start: usize, mut weights: Vec<f64>) -> Result<()> {
        let end = start.saturating_add(weights.len());
        if end > self.columns {
            return Err(Error::length(
                "a matrix row",
                end,
                format_args!("at most {}", self.columns),
            ));
        }
        if let Some(&weight) = weights.iter().find(|weight| !(**weight as f32).is_finite()) {
            return Err(Error::parameter("weight", weight, "it must be finite in f32"));
        }
        weights.truncate(weights.iter().rposition(|&w| w != 0.0).map_or(0, |last| last + 1));
        let zeros = weights.iter().take_while(|&&w| w == 0.0).count();
        weights.drain(..zeros);
        check_size(self.weights + weights.len())?;
        self.weights += weights.len();
        self.rows.push(Row { start: start + zeros, weights });
        Ok(())
    }

    /// The number of rows, which is the length of the output.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// The number of columns, which is the length of the input.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// One weight; zero outside the matrix.
    pub fn get(&self, row: usize, column: usize) -> f64 {
        let found =
            self.rows.get(row).and_then(|row| row.weights.get(column.checked_sub(row.start)?));
        found.copied().unwrap_or(0.0)
    }

    /// Every row in full.
    pub fn to_rows(&self) -> Vec<Vec<f64>> {
        let full = |row| (0..self.columns).map(|column| self.get(row, column)).collect();
        (0..self.rows()).map(full).collect()
    }

    /// The matrix with each weight multiplied by `factor(row, column)`.
    pub fn scaled(&self, mut factor: impl FnMut(usize, usize) -> f64) -> Result<Self> {
        let mut scaled = Self::new(self.columns);
        for (i, row) in self.rows.iter().enumerate() {
            let weights = row.weights.iter().zip(row.start..).map(|(w, j)| w * factor(i, j));
            scaled.push_row(row.start, weights.collect())?;
        }
        Ok(scaled)
    }

    /// The transform that multiplies each frame by this matrix.
    pub fn build<T: Sample>(&self) -> Result<Transform<T>> {
        Transform::new(Product(self.pack::<T>()?))
    }

    /// [`build`](Self::build), with weights and sums in `f64`.
    pub fn build_wide<T: Sample>(&self) -> Result<Transform<T>> {
        Transform::new(WideProduct(self.pack::<f64>()?))
    }

    /// The columns that each `group` of rows uses.
    fn spans(&self, group: usize) -> Vec<(usize, usize)> {
        let span = |rows: &[Row]| {
            let used = || rows.iter().filter(|row| !row.weights.is_empty());
            let start = used().map(|row| row.start).min().unwrap_or(0);
            (start, used().map(|row| row.start + row.weights.len()).max().unwrap_or(0))
        };
        self.rows.chunks(group).map(span).collect()
    }

    fn pack<T: Sample>(&self) -> Result<Arc<Packed<T>>> {
        let columns = |spans: &[(usize, usize)]| spans.iter().map(|(start, end)| end - start).sum();
        let (fours, twos) = (self.spans(4), self.spans(2));
        let (four_columns, two_columns): (usize, usize) = (columns(&fours), columns(&twos));
        check_size(four_columns)?;
        // A column of a group costs a load, and another for each weight.
        let (group, spans) =
            if 3 * two_columns < 5 * four_columns { (2, twos) } else { (4, fours) };
        let mut weights = Vec::new();
        for (rows, &(start, end)) in self.rows.chunks(group).zip(&spans) {
            let first = weights.len();
            weights.resize(first + group * (end - start), T::zero());
            for (i, row) in rows.iter().enumerate() {
                for (&weight, column) in row.weights.iter().zip(row.start..) {
                    weights[first + group * (column - start) + i] = T::of(weight);
                }
            }
        }
        Ok(Arc::new(Packed { shape: Shape::new(self.columns, self.rows()), group, spans, weights }))
    }
}

fn check_size(weights: usize) -> Result<()> {
    check::require(weights <= limits::MATRIX_WEIGHTS, "number of weights", weights, || {
        format!("a matrix holds at most {}; use fewer values per frame", limits::MATRIX_WEIGHTS)
    })
}

struct Packed<T> {
    shape: Shape,
    /// The rows that are summed together, so that each input is loaded once for all of them: four,
    /// or two where neighbours share few columns, as in a filterbank.
    group: usize,
    /// The columns that each group of rows uses.
    spans: Vec<(usize, usize)>,
    /// Each group's columns in turn.
    weights: Vec<T>,
}

#[derive(Clone)]
struct Product<T>(Arc<Packed<T>>);

impl<T: Sample> Stage<T> for Product<T> {
    fn shape(&self) -> Shape {
        self.0.shape
    }

    fn process(&mut self, block: &mut Block<T>) {
        let isa = block.isa();
        let (input, output) = block.rewrite(self.0.shape.output);
        multiply(isa, &self.0, input, output);
    }
}

#[derive(Clone)]
struct WideProduct(Arc<Packed<f64>>);

impl<T: Sample> Stage<T> for WideProduct {
    fn shape(&self) -> Shape {
        self.0.shape.wide()
    }

    fn process(&mut self, block: &mut Block<T>) {
        let isa = block.isa();
        let (input, output) = block.rewrite_wide(self.0.shape.output);
        multiply_wide::<T>(isa, &self.0, input, output);
    }
}

kernel!(fn multiply = multiply_lanes(matrix: &Packed<T>, input: &[T], output: &mut [T]));
kernel!(fn multiply_wide = multiply_wide_lanes(matrix: &Packed<f64>, input: &[f64], output: &mut [f64]));

#[inline(always)]
fn multiply_wide_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    matrix: &Packed<f64>,
    input: &[f64],
    output: &mut [f64],
) {
    multiply_lanes::<f64, V::Wide>(cpu, matrix, input, output);
}

#[inline(always)]
fn multiply_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    matrix: &Packed<T>,
    input: &[T],
    output: &mut [T],
) {
    match matrix.group {
        2 => multiply_groups::<T, V, 2>(cpu, matrix, input, output),
        _ => multiply_groups::<T, V, 4>(cpu, matrix, input, output),
    }
}

#[inline(always)]
fn multiply_groups<T: Sample, V: Lanes<T>, const GROUP: usize>(
    cpu: V::Cpu,
    matrix: &Packed<T>,
    input: &[T],
    output: &mut [T],
) {
    let input = V::rows(input);
    let mut remaining = matrix.weights.as_chunks::<GROUP>().0;
    for (&(start, end), output) in matrix.spans.iter().zip(V::rows_mut(output).chunks_mut(GROUP)) {
        let (mut weights, mut columns);
        (weights, remaining) = remaining.split_at(end - start);
        columns = &input[start..end];
        let mut sums = [V::constant(cpu, 0.0); GROUP];
        // Eight independent sums hide the latency of multiply-add.
        if V::REGISTERS == 1 && GROUP == 2 && columns.len() >= 12 {
            accumulate_in_turns::<T, V, GROUP, 4>(cpu, &mut sums, &mut weights, &mut columns);
        } else if V::REGISTERS == 1 {
            accumulate_in_turns::<T, V, GROUP, 2>(cpu, &mut sums, &mut weights, &mut columns);
        }
        for (weights, column) in weights.iter().zip(columns) {
            accumulate(cpu, &mut sums, weights, column);
        }
        for i in 0..GROUP {
            if let Some(row) = output.get_mut(i) {
                sums[i].store(row);
            }
        }
    }
}

/// Takes columns `TURNS` at a time, each with sums of its own, and leaves the remainder.
#[inline(always)]
fn accumulate_in_turns<T: Sample, V: Lanes<T>, const GROUP: usize, const TURNS: usize>(
    cpu: V::Cpu,
    sums: &mut [V; GROUP],
    weights: &mut &[[T; GROUP]],
    columns: &mut &[V::Row],
) {
    let mut partial = [*sums; TURNS];
    let (weight_rounds, column_rounds);
    (weight_rounds, *weights) = weights.as_chunks::<TURNS>();
    (column_rounds, *columns) = columns.as_chunks::<TURNS>();
    for (weights, columns) in weight_rounds.iter().zip(column_rounds) {
        for turn in 0..TURNS {
            accumulate(cpu, &mut partial[turn], &weights[turn], &columns[turn]);
        }
    }
    *sums = partial[0];
    for turn in 1..TURNS {
        for i in 0..GROUP {
            sums[i] = sums[i] + partial[turn][i];
        }
    }
}

#[inline(always)]
fn accumulate<T: Sample, V: Lanes<T>, const GROUP: usize>(
    cpu: V::Cpu,
    sums: &mut [V; GROUP],
    weights: &[T; GROUP],
    column: &V::Row,
) {
    let x = V::load(cpu, column);
    for i in 0..GROUP {
        sums[i] = V::splat(cpu, weights[i]).mul_add(x, sums[i]);
    }
}
