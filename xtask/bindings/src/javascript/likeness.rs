//! An order in which pieces of code compress well.

use std::collections::{HashMap, VecDeque};

/// How far back gzip can look, in bytes.
const WINDOW: usize = 32 << 10;
/// Two pieces are alike if they share runs of this many bytes.
const RUN: usize = 6;

/// The places of `pieces`. Each next one is that with the largest share of its runs in the window.
pub fn order(pieces: &[&[u8]]) -> Vec<usize> {
    let mut window = Window::new(pieces);
    let mut left: Vec<usize> = (0..pieces.len()).collect();
    let mut order = Vec::new();
    while let Some(best) = (0..left.len()).max_by_key(|&i| window.share(left[i])) {
        let piece = left.remove(best);
        window.push(piece, pieces[piece].len());
        order.push(piece);
    }
    order
}

struct Window {
    /// For each piece, its distinct runs.
    runs: Vec<Vec<usize>>,
    /// For each run, the pieces that have it.
    owners: Vec<Vec<usize>>,
    /// For each run, how many pieces in the window have it.
    copies: Vec<usize>,
    /// For each piece, how many of its runs are in the window.
    shared: Vec<usize>,
    /// The pieces in the window, and their lengths.
    pieces: VecDeque<(usize, usize)>,
}

impl Window {
    fn new(pieces: &[&[u8]]) -> Self {
        let mut numbers = HashMap::new();
        let mut runs = vec![Vec::new(); pieces.len()];
        let mut owners: Vec<Vec<usize>> = Vec::new();
        for (piece, bytes) in pieces.iter().enumerate() {
            for run in bytes.windows(RUN) {
                let run = *numbers.entry(run).or_insert(owners.len());
                owners.resize(numbers.len(), Vec::new());
                if owners[run].last() != Some(&piece) {
                    owners[run].push(piece);
                    runs[piece].push(run);
                }
            }
        }
        let (copies, shared) = (vec![0; owners.len()], vec![0; pieces.len()]);
        Self { runs, owners, copies, shared, pieces: VecDeque::new() }
    }

    /// In thousandths.
    fn share(&self, piece: usize) -> usize {
        1000 * self.shared[piece] / (self.runs[piece].len() + 1)
    }

    fn push(&mut self, piece: usize, len: usize) {
        for &run in &self.runs[piece] {
            self.copies[run] += 1;
            if self.copies[run] == 1 {
                self.owners[run].iter().for_each(|&owner| self.shared[owner] += 1);
            }
        }
        self.pieces.push_back((piece, len));
        while self.pieces.len() > 1
            && self.pieces.iter().map(|(_, len)| len).sum::<usize>() > WINDOW
        {
            self.drop_oldest();
        }
    }

    fn drop_oldest(&mut self) {
        let Some((piece, _)) = self.pieces.pop_front() else { return };
        for &run in &self.runs[piece] {
            self.copies[run] -= 1;
            if self.copies[run] == 0 {
                self.owners[run].iter().for_each(|&owner| self.shared[owner] -= 1);
            }
        }
    }
}
