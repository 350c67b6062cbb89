//! The paper's Figures 8 and 9: the time of each round, and the time against the number of robots.

use std::path::Path;

use discplan::{Options, Scene, plan};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use crate::rebuild::rebuilding;
use crate::{Result, generated, quickest};

type Series<'a> = (&'a str, Vec<(f64, f64)>);

pub fn plots(scene: &Scene) -> Result {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let numbered = |rounds: Vec<f64>| (1..).map(f64::from).zip(rounds).collect();
    let statistics = plan(scene, &Options::new())?.statistics;
    let mut ours: Vec<f64> = statistics
        .rounds
        .iter()
        .map(|round| round.as_secs_f64())
        .collect();
    // Our first round is the one that builds the map and the assignment.
    let building = statistics
        .phases
        .iter()
        .filter(|(phase, _)| ["free space", "assignment"].contains(phase));
    *ours.first_mut().ok_or("the scene is not separated")? += building
        .map(|(_, duration)| duration.as_secs_f64())
        .sum::<f64>();
    let series = [
        ("rebuilding in each round", numbered(rebuilding(scene)?.1)),
        ("discplan", numbered(ours)),
    ];
    draw::<RangedCoordf64>(
        &folder.join("rounds.svg"),
        "round",
        (0.0..scene.starts().len() as f64 + 1.0).into(),
        1e-7..1e-1,
        &series,
    )?;

    let timed = |family, most: usize, work: &dyn Fn(&Scene) -> Result| -> Result<Vec<(f64, f64)>> {
        let counts = [10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000]
            .into_iter()
            .filter(|&robots| robots <= most);
        counts
            .map(|robots| {
                generated(family, robots)
                    .and_then(|scene| Ok((robots as f64, quickest(|| work(&scene))?.1)))
            })
            .collect()
    };
    let planning = |scene: &Scene| Ok(plan(scene, &Options::new()).map(drop)?);
    let series = [
        (
            "rebuilding, clutter",
            timed("clutter", 200, &|scene| rebuilding(scene).map(drop))?,
        ),
        ("discplan, clutter", timed("clutter", 10_000, &planning)?),
        ("discplan, open", timed("open", 10_000, &planning)?),
        ("discplan, transfer", timed("transfer", 10_000, &planning)?),
    ];
    series
        .iter()
        .for_each(|(name, points)| println!("{name}: {points:.4?}"));
    draw::<LogCoord<f64>>(
        &folder.join("robots.svg"),
        "robots",
        (8.0..12_000.0).log_scale().into(),
        1e-4..1e2,
        &series,
    )
}

fn draw<X>(
    file: &Path,
    label: &str,
    across: X,
    seconds: std::ops::Range<f64>,
    series: &[Series],
) -> Result
where
    X: Ranged<ValueType = f64> + plotters::coord::ranged1d::ValueFormatter<f64>,
{
    let page = SVGBackend::new(file, (560, 380)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&page)
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(60)
        .build_cartesian_2d(across, seconds.log_scale())?;
    let (whole, power) = (|x: &f64| format!("{x:.0}"), |y: &f64| format!("{y:.0e}"));
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(label)
        .y_desc("seconds")
        .x_label_formatter(&whole)
        .y_label_formatter(&power);
    mesh.label_style(("sans-serif", 16))
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.1))
        .draw()?;
    for ((name, points), (red, green, blue)) in
        series
            .iter()
            .zip([(213, 94, 0), (0, 114, 178), (0, 158, 115), (204, 121, 167)])
    {
        let style = RGBColor(red, green, blue).stroke_width(2);
        chart
            .draw_series(LineSeries::new(points.clone(), style))?
            .label(*name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], style));
    }
    let corner = if series.len() > 2 {
        SeriesLabelPosition::LowerRight
    } else {
        SeriesLabelPosition::UpperRight
    };
    chart
        .configure_series_labels()
        .position(corner)
        .label_font(("sans-serif", 15))
        .background_style(WHITE)
        .draw()?;
    page.present()?;
    println!("wrote {}", file.display());
    Ok(())
}
