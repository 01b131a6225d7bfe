//! Declaring, filling and naming options.

use cepstra_options::{Declared, Refusal, choice, declare, respell};

choice! {
    /// A unit.
    pub enum Unit {
        /// Seconds.
        Seconds = "s",
        /// Milliseconds.
        Milliseconds = "ms",
    }
}

declare! {
    #[derive(Debug, Clone, PartialEq)]
    struct Inner {
        /// The unit.
        pub unit: Option<Unit>,
        /// Not for `Outer`.
        pub secret: bool,
    }
}

declare! {
    #[derive(Debug, Clone, PartialEq)]
    struct Outer {
        /// The levels,
        /// in dB.
        #[option(flag = "level", commas)]
        pub levels: Vec<f64>,
        /// More.
        #[option(inherit, except = ["secret"])]
        pub inner: Inner,
        /// No option.
        #[option(skip)]
        pub own: u8 = 7,
    }
}

fn filled(given: &[(&str, &str)]) -> Result<Outer, Refusal> {
    let mut options = Outer::default();
    options.fill(&mut |option| {
        let found = given.iter().find(|own| own.0 == option.name)?;
        Some(found.1.split(',').map(Into::into).collect())
    })?;
    Ok(options)
}

#[test]
fn only_the_offered_options_are_listed_and_filled() {
    let options =
        filled(&[("levels", "-5,2.5"), ("unit", "MS"), ("secret", "true"), ("own", "1")]).unwrap();
    assert_eq!(options.levels, [-5.0, 2.5]);
    assert_eq!((options.unit, options.secret, options.own), (Some(Unit::Milliseconds), false, 7));

    let [levels, unit] = &options.declarations()[..] else { panic!("there must be two") };
    assert_eq!((levels.long().as_str(), levels.help), ("level", "The levels, in dB."));
    assert!(levels.is_list && levels.commas && !unit.is_list);
    assert_eq!(unit.values, ["ms"]);
}

#[test]
fn a_refusal_names_the_option_its_value_and_what_is_allowed() {
    let refusal = filled(&[("unit", "h")]).unwrap_err();
    assert_eq!(refusal.to_string(), "`Options::unit` is `h`; it must be one of s, ms");
}

#[test]
fn a_call_wins_over_a_file_wherever_it_speaks() {
    let file = filled(&[("levels", "1"), ("unit", "s")]).unwrap();
    let merged = filled(&[("unit", "ms")]).unwrap().or(&file);
    assert_eq!(merged, filled(&[("levels", "1"), ("unit", "ms")]));
}

#[test]
fn a_face_respells_options_and_nothing_else() {
    let as_flag = |name: &str, value: Option<&str>| format!("--{name}[{}]", value.unwrap_or(""));
    let message =
        "`unit` in `options.csv` needs `Options::unit` or `Options::unit = ms`; `Options::";
    let expected = "`unit` in `options.csv` needs --unit[] or --unit[ms]; `Options::";
    assert_eq!(respell(message, as_flag), expected);
}
