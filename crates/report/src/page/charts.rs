//! The report's curves. Charts side by side share one legend.

use cepstra_experiment::{Deviations, FrontEnd, Results};

use super::markup::{details, escape};
use crate::error::Result;
use crate::plot::{Curve, LineChart, MOST_COLOURS, colour_of, to_svg};

const SIZE: (u32, u32) = (560, 340);
const PERCENT: &str = "Percent correct";

fn legend<'a>(names: impl Iterator<Item = &'a str>, total: usize) -> String {
    let key = |(i, name)| {
        format!("<span><i style='background:#{:x}'></i>{}</span> ", colour_of(i), escape(name))
    };
    let keys: String = names.enumerate().map(key).collect();
    let rest = if total > MOST_COLOURS { "<span>(the best ten)</span>" } else { "" };
    format!("<p class=legend>{keys}{rest}</p>\n")
}

fn best(results: &Results) -> impl Iterator<Item = &FrontEnd> {
    results.front_ends.iter().take(MOST_COLOURS)
}

fn legend_of_best(results: &Results) -> String {
    legend(best(results).map(|own| &*own.name), results.front_ends.len())
}

fn draw(title: &str, axes: [&str; 2], curves: Vec<Curve>, steps: &[String]) -> Result<String> {
    let mut chart = LineChart::new(title, axes, curves);
    chart.steps = steps.to_vec();
    chart.has_legend = false;
    to_svg(&chart, SIZE)
}

fn percent(front_end: &FrontEnd, condition: usize) -> f64 {
    front_end.trials[condition].score.map_or(f64::NAN, |score| score.percent)
}

pub fn against_snr(results: &Results) -> Result<String> {
    let conditions: Vec<_> = results.conditions.iter().enumerate().collect();
    let quiet = conditions.iter().take_while(|(_, condition)| condition.snr_db.is_none()).count();
    let mut charts = String::new();
    for group in conditions[quiet..].chunk_by(|(_, a), (_, b)| a.noise == b.noise) {
        let mut levels: Vec<(f64, usize)> = group
            .iter()
            .filter_map(|&(place, condition)| Some((condition.snr_db?, place)))
            .collect();
        levels.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut steps: Vec<String> = levels.iter().map(|(snr_db, _)| snr_db.to_string()).collect();
        steps.push("no noise".into());
        // Each noise's line ends at the same condition without the noise.
        let curve = |front_end: &FrontEnd| {
            let places = levels.iter().map(|&(_, place)| place).chain([quiet - 1]);
            let percents = places.map(|place| percent(front_end, place));
            Curve::new(&front_end.name, (0..).map(f64::from).zip(percents))
        };
        charts += &draw(
            &group[0].1.noise,
            ["SNR in dB", PERCENT],
            best(results).map(curve).collect(),
            &steps,
        )?;
    }
    Ok(if charts.is_empty() { charts } else { legend_of_best(results) + &charts })
}

pub fn deviations(results: &Results) -> Result<String> {
    let mut section = String::new();
    for (place, condition) in results.conditions.iter().enumerate().skip(1) {
        let curves = |points: fn(&Deviations) -> Vec<(f64, f64)>| {
            let curve = |own: &FrontEnd| {
                Curve::new(&own.name, own.trials[place].deviations.iter().flat_map(points))
            };
            best(results).map(curve).collect()
        };
        let by_band = curves(|own| own.by_band.clone());
        let by_coefficient = curves(|own| {
            let mut points: Vec<_> =
                own.by_coefficient.iter().map(|&(n, db)| (n as f64, db)).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            points
        });
        let charts = [
            legend_of_best(results),
            draw("By band", ["Frequency in Hz", "Deviation in dB"], by_band, &[])?,
            draw("By coefficient", ["Coefficient", "Deviation in dB"], by_coefficient, &[])?,
        ];
        section += &details(&condition.title(), place == 1, &charts.concat());
    }
    Ok(section)
}

/// For each swept key, a chart overall and one for each condition.
pub fn sweeps(results: &Results) -> Result<String> {
    let mut keys: Vec<&str> = Vec::new();
    for (key, _) in results.front_ends.iter().flat_map(|own| &own.swept) {
        keys.extend((!keys.contains(&&**key)).then_some(&**key));
    }
    keys.into_iter().map(|key| Sweep::new(results, key).charts()).collect()
}

struct Sweep<'a> {
    results: &'a Results,
    key: &'a str,
    values: Vec<String>,
    /// The front-ends that differ in nothing but the key, under their common name.
    families: Vec<(String, Vec<&'a FrontEnd>)>,
}

fn value_of<'a>(front_end: &'a FrontEnd, key: &str) -> Option<&'a String> {
    front_end.swept.iter().find(|(own, _)| own == key).map(|(_, value)| value)
}

impl<'a> Sweep<'a> {
    fn new(results: &'a Results, key: &'a str) -> Self {
        let mut values: Vec<String> =
            results.front_ends.iter().filter_map(|own| value_of(own, key).cloned()).collect();
        // A number may have a unit, as in 25ms.
        let number = |value: &str| {
            value.trim_end_matches(char::is_alphabetic).trim().parse().unwrap_or(f64::MAX)
        };
        values.sort_by(|a, b| number(a).total_cmp(&number(b)).then(a.cmp(b)));
        values.dedup();
        let mut families: Vec<(String, Vec<&FrontEnd>)> = Vec::new();
        for front_end in &results.front_ends {
            let others = front_end.swept.iter().filter(|(own, _)| own != key);
            let others: String = others.map(|(key, value)| format!(" {key}={value}")).collect();
            let name = front_end.preset.clone() + &others;
            match families.iter_mut().find(|(own, _)| *own == name) {
                Some((_, members)) => members.push(front_end),
                None => families.push((name, vec![front_end])),
            }
        }
        Self { results, key, values, families }
    }

    fn charts(&self) -> Result<String> {
        let results = self.results;
        let is_recognised = results.protocol.is_some();
        let names = self.families.iter().take(MOST_COLOURS).map(|(name, _)| &**name);
        let mut charts = legend(names, self.families.len());
        let first = usize::from(!is_recognised);
        if results.conditions.len() > first + 1 {
            charts +=
                &self.chart("overall", |own| own.mean_percent().or(own.mean_deviation_db()))?;
        }
        for (place, condition) in results.conditions.iter().enumerate().skip(first) {
            charts += &self.chart(&condition.title(), |own| {
                let trial = &own.trials[place];
                let deviation = trial.deviations.as_ref().map(|own| own.cepstral_db);
                trial.score.map(|score| score.percent).or(deviation)
            })?;
        }
        Ok(charts)
    }

    /// A front-end that lacks the key is a level line.
    fn chart(&self, title: &str, height: impl Fn(&FrontEnd) -> Option<f64>) -> Result<String> {
        let curve = |(name, members): &(String, Vec<&FrontEnd>)| {
            let point = |(x, value): (u32, &String)| {
                let has_it =
                    |own: &&&FrontEnd| value_of(own, self.key).is_none_or(|own| own == value);
                Some((f64::from(x), height(members.iter().find(has_it)?)?))
            };
            Curve::new(name, (0..).zip(&self.values).filter_map(point))
        };
        let curves = self.families.iter().take(MOST_COLOURS).map(curve).collect();
        let unit =
            if self.results.protocol.is_some() { PERCENT } else { "Cepstral deviation in dB" };
        draw(title, [self.key, unit], curves, &self.values)
    }
}
