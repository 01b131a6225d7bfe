use std::ops::Range;

/// The states that one word passes through, with a silence that may be skipped at either end.
pub(super) struct Chain {
    links: Vec<Link>,
    /// 1 if the first and last links are optional, else 0.
    optional: usize,
}

struct Link {
    /// The state's column among the emissions.
    column: usize,
    log_stay: f64,
    log_leave: f64,
}

impl Chain {
    pub fn new(word: Range<usize>, silence: Option<usize>, stay: impl Fn(usize) -> f64) -> Self {
        let link = |column| Link {
            column,
            log_stay: stay(column).ln(),
            log_leave: (1.0 - stay(column)).ln(),
        };
        Self {
            links: silence.into_iter().chain(word).chain(silence).map(link).collect(),
            optional: silence.is_some().into(),
        }
    }

    /// The log-likelihood of the best path through frames of `columns` emissions. If `path` is
    /// given, it is filled with each frame's column.
    pub fn best_path(
        &self,
        emissions: &[f32],
        columns: usize,
        path: Option<&mut Vec<usize>>,
    ) -> f64 {
        let (count, mut frames) = (self.links.len(), emissions.chunks_exact(columns));
        let first = frames.next().unwrap_or_default();
        let start = |(i, link): (usize, &Link)| {
            if i <= self.optional { first[link.column].into() } else { f64::NEG_INFINITY }
        };
        let mut scores: Vec<f64> = self.links.iter().enumerate().map(start).collect();
        let mut advanced = vec![false; frames.len() * count];
        for (frame, advanced) in frames.zip(advanced.chunks_exact_mut(count)) {
            let mut arriving = f64::NEG_INFINITY;
            for ((score, link), advanced) in scores.iter_mut().zip(&self.links).zip(advanced) {
                let (staying, leaving) = (*score + link.log_stay, *score + link.log_leave);
                *advanced = arriving > staying;
                *score = if *advanced { arriving } else { staying } + f64::from(frame[link.column]);
                arriving = leaving;
            }
        }

        let exit = |i: usize| scores[i] + self.links[i].log_leave;
        let mut link = if exit(count - 1) > exit(count - 1 - self.optional) {
            count - 1
        } else {
            count - 1 - self.optional
        };
        let best = exit(link);
        if let Some(path) = path {
            path.clear();
            for advanced in advanced.chunks_exact(count).rev() {
                path.push(self.links[link].column);
                link -= usize::from(advanced[link]);
            }
            path.push(self.links[link].column);
            path.reverse();
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_path_takes_silence_only_where_it_fits() {
        let favouring = |columns: &[usize]| {
            columns
                .iter()
                .flat_map(|&best| [0, 1, 2].map(|column| if column == best { -1.0 } else { -9.0 }))
                .collect::<Vec<f32>>()
        };
        let (chain, mut path) = (Chain::new(0..2, Some(2), |_| 0.5), Vec::new());
        for wanted in [&[2, 0, 0, 1, 2][..], &[0, 1, 1], &[0, 1, 2, 2]] {
            let score = chain.best_path(&favouring(wanted), 3, Some(&mut path));
            assert_eq!(path, wanted);
            assert!((score - wanted.len() as f64 * (0.5_f64.ln() - 1.0)).abs() < 1e-12);
        }
        chain.best_path(&favouring(&[1, 1]), 3, Some(&mut path));
        assert_eq!(path, [0, 1]);
    }
}
