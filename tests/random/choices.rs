//! The random choices that make a program. Any list of them makes a good program, and zeros make the simplest, so
//! shrinking the list shrinks the program.

pub struct Choices {
    made: Vec<usize>,
    position: usize,
    /// Without it, choices past the end are zero.
    random: Option<fastrand::Rng>,
}

impl Choices {
    pub fn seeded(seed: u64) -> Choices {
        Choices { made: Vec::new(), position: 0, random: Some(fastrand::Rng::with_seed(seed)) }
    }

    pub fn below(&mut self, limit: usize) -> usize {
        if self.position == self.made.len() {
            self.made.push(self.random.as_mut().map_or(0, |random| random.usize(..limit)));
        }
        self.position += 1;
        self.made[self.position - 1] % limit
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> Option<T> {
        (!options.is_empty()).then(|| options[self.below(options.len())].clone())
    }

    /// Tries smaller choices, and goes on from each that `fails`.
    pub fn shrink(self, mut fails: impl FnMut(&mut Choices) -> bool) {
        let replay = |made: Vec<usize>| Choices { made, position: 0, random: None };
        let mut best = self.made;
        for width in [32, 16, 8, 4, 3, 2, 1, 8, 4, 3, 2, 1] {
            let mut start = 0;
            while start < best.len() {
                let (before, after) = (&best[..start], &best[best.len().min(start + width)..]);
                let attempts = [[before, after].concat(), [before, &[0], after].concat()];
                let weight = |made: &[usize]| (made.len(), made.iter().sum::<usize>());
                match attempts
                    .into_iter()
                    .find(|attempt| weight(attempt) < weight(&best) && fails(&mut replay(attempt.clone())))
                {
                    Some(smaller) => best = smaller,
                    None => start += 1,
                }
            }
        }
    }
}
