//! Every combination of some guesses with one more choice.

use crate::parts::Parts;
use crate::shape::guess::Guess;

pub trait Times {
    /// Each guess with each of the choices, which `set` makes.
    fn times<T: Copy>(self, choices: &[T], set: impl Fn(&mut Guess, T)) -> Vec<Guess>;
}

impl Times for Vec<Guess> {
    fn times<T: Copy>(self, choices: &[T], set: impl Fn(&mut Guess, T)) -> Vec<Guess> {
        let mut all = Vec::with_capacity(self.len() * choices.len());
        for guess in &self {
            all.extend(choices.iter().map(|&choice| guess.with(|own| set(own, choice))));
        }
        all
    }
}

impl Times for &Guess {
    fn times<T: Copy>(self, choices: &[T], set: impl Fn(&mut Guess, T)) -> Vec<Guess> {
        vec![self.clone()].times(choices, set)
    }
}
