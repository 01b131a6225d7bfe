//! Small statistics, and round numbers.

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

pub fn deviation(values: &[f64]) -> f64 {
    let mean = mean(values);
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (squares / values.len().max(1) as f64).sqrt()
}

/// The root mean square.
pub fn size(values: &[f64]) -> f64 {
    (dot(values, values) / values.len().max(1) as f64).sqrt()
}

/// Whether the values differ by no more than the rounding of `f32`.
pub fn is_constant(values: &[f64]) -> bool {
    deviation(values) <= 1e-6 * mean(values).abs()
}

/// The upper of the middle values, or 0 if there are none.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or_default()
}

/// The median distance from the median.
pub fn scatter(values: &[f64]) -> f64 {
    let middle = median(values.iter().copied());
    median(values.iter().map(|value| (value - middle).abs()))
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Four sums let the compiler use vectors.
    let mut sums = [0.0; 4];
    let (fours, rest) = a.as_chunks::<4>();
    for (a, b) in fours.iter().zip(b.as_chunks::<4>().0) {
        for i in 0..4 {
            sums[i] += a[i] * b[i];
        }
    }
    let rest = rest.iter().zip(&b[4 * fours.len()..]).map(|(a, b)| a * b);
    sums.into_iter().chain(rest).sum()
}

/// Pearson's r, or 0 if either is constant.
pub fn correlation(a: &[f64], b: &[f64]) -> f64 {
    if is_constant(a) || is_constant(b) {
        return 0.0;
    }
    (dot(a, b) / a.len() as f64 - mean(a) * mean(b)) / (deviation(a) * deviation(b))
}

/// `value` to this many significant digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// The number of significant digits that `value` needs; none for 0.
pub fn digits(value: f64) -> usize {
    if value == 0.0 {
        return 0;
    }
    format!("{value:e}").bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count()
}

/// `value` to ever more digits, up to those of `f32`.
pub fn roundings(value: f64) -> Vec<f64> {
    distinct((1..=7).map(|digits| rounded(value, digits)))
}

/// The items in their order, without repeats.
pub fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

/// At most `count` of the items, evenly spread.
pub fn thinned<T: Copy>(items: &[T], count: usize) -> Vec<T> {
    let count = count.min(items.len());
    (0..count).map(|i| items[i * items.len() / count]).collect()
}

/// The `count` values that lie nearest to `target`.
pub fn nearest(mut values: Vec<f64>, target: f64, count: usize) -> Vec<f64> {
    values.sort_by(|a, b| (a - target).abs().total_cmp(&(b - target).abs()));
    values.truncate(count);
    values
}

/// The first of the items whose score is within `slack` of the lowest.
pub fn first_good<T>(items: Vec<T>, slack: f64, score: impl Fn(&T) -> f64) -> Option<T> {
    let lowest = items.iter().map(&score).fold(f64::INFINITY, f64::min);
    items.into_iter().find(|item| score(item) <= lowest + slack)
}
