//! The words beside a picture: figures, costs with their lower bounds, and a verdict.

use serde::Serialize;

/// What the viewer's panel says.
#[derive(Debug, Clone, Default, Serialize)]
pub(super) struct Caption {
    /// Names and values.
    pub figures: Vec<(&'static str, String)>,
    pub costs: Vec<Cost>,
    pub verdict: Option<Verdict>,
}

/// A measure of a solution, as text.
#[derive(Debug, Clone, Serialize)]
pub(super) struct Cost {
    name: &'static str,
    value: String,
    /// The lower bound, and the value's ratio to it, if a positive one is known.
    bound: Option<[String; 2]>,
}

/// What is known about a solution, or why there is none.
#[derive(Debug, Clone, Serialize)]
pub(super) struct Verdict {
    pub tone: Tone,
    pub headline: &'static str,
    pub detail: String,
}

/// The class by which the viewer's style sheet colours a verdict.
#[derive(Debug, Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Tone {
    Proved,
    Plain,
    Faulty,
}

impl Caption {
    /// Says what is wrong, and takes back every bound, since none has been confirmed.
    pub fn condemn(&mut self, headline: &'static str, detail: String) {
        for cost in &mut self.costs {
            cost.bound = None;
        }
        self.verdict = Some(Verdict {
            tone: Tone::Faulty,
            headline,
            detail,
        });
    }
}

impl Cost {
    pub fn new(name: &'static str, value: f64, bound: f64) -> Self {
        Self {
            name,
            value: figure(value),
            bound: (bound > 0.0).then(|| [figure(bound), format!("{:.3}", value / bound)]),
        }
    }
}

/// How many robots or agents there are, and of which kind.
pub(super) fn population(count: usize, is_labeled: bool) -> String {
    let kind = if is_labeled { "labeled" } else { "unlabeled" };
    format!("{count}, {kind}")
}

/// A value to six significant digits, or in full if it is a count.
pub(super) fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if value.fract() == 0.0 && value.abs() < 1e12 {
        value.to_string()
    } else if (1e-4..1e12).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// How far `cost` is above its lower `bound`, as a sentence; nothing if the bound is zero.
pub(super) fn excess(measure: &str, cost: f64, bound: f64) -> String {
    match (cost / bound - 1.0) * 100.0 {
        percent if percent.abs() < 1e-7 => format!("The {measure} meets the lower bound."),
        percent if percent > 0.0 && percent < 0.01 => {
            format!("The {measure} is within 0.01% of the lower bound.")
        }
        percent if percent > 0.0 && percent.is_finite() => {
            format!("The {measure} is {percent:.2}% above the lower bound.")
        }
        _ => String::new(),
    }
}
