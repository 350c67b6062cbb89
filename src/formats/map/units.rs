//! Whether coordinates are lengths or degrees, and their projection if they are degrees.

use super::drawing::Drawing;
use super::{Map, MapFormat, MapOptions, Units};
use crate::formats::projection::{Projection, is_degrees, wrapped};
use crate::geometry::Bounds;
use crate::{Error, Point, Result};

/// No floor plan is as small as this in planar units.
const SURELY_DEGREES: f64 = 0.1;
/// The widest map in degrees, on which lengths are still true to about 3e-4.
const WIDEST_DEGREES: f64 = 2.0;
const WEB_MERCATOR: [u32; 3] = [3857, 900_913, 102_100];

/// The units of the coordinate system with an EPSG `code`. Most geographic ones are numbered from 4000; the newer
/// ones, such as 6318 and 7844, are told by the size of the drawing.
pub(super) fn of_epsg(code: u32, drawing: &mut Drawing) -> Units {
    let north = drawing.points().next().map_or(0.0, |point| point.y);
    let stretch = (north / 6_378_137.0).cosh();
    if WEB_MERCATOR.contains(&code) && stretch > 1.001 {
        drawing.warnings.push(format!(
            "Web Mercator has {stretch:.3} units to the metre here; the radius is in those units"
        ));
    }
    let size = Bounds::of(drawing.points()).size();
    let is_tiny = size.x.max(size.y) <= SURELY_DEGREES && drawing.points().all(is_degrees);
    if (4000..5000).contains(&code) || is_tiny {
        Units::Degrees
    } else {
        Units::Planar
    }
}

/// The map of a drawing whose file has `declared` its units, or not.
pub(super) fn into_map(
    mut drawing: Drawing,
    format: MapFormat,
    declared: Option<Units>,
    options: &MapOptions,
) -> Result<Map> {
    let Some(first) = drawing.points().next() else {
        return drawing.into_map(format, options);
    };
    let may_be_degrees = drawing.points().all(is_degrees);
    // Longitudes are counted from the first, so that a map may lie across the 180th meridian.
    let bounds = Bounds::of(
        drawing
            .points()
            .map(|point| Point::new(first.x + wrapped(point.x - first.x), point.y)),
    );
    let span = bounds.size().x.max(bounds.size().y);
    let unclear = |why: &str| {
        Err(Error::invalid(
            "",
            format!("{why}; give --units planar or --units degrees"),
        ))
    };
    let is_geojson = format == MapFormat::GeoJson;
    let units = match options.units.or(declared) {
        Some(Units::Degrees) if !may_be_degrees || span > WIDEST_DEGREES => {
            let cause = format!(
                "the coordinates should be longitude and latitude, at most {WIDEST_DEGREES}° across, but are not; \
                 give --units planar if they are lengths"
            );
            return Err(Error::invalid("", cause));
        }
        Some(units) => units,
        None if !may_be_degrees => Units::Planar,
        None if is_geojson && span <= SURELY_DEGREES => Units::Degrees,
        None if span
            <= if is_geojson {
                WIDEST_DEGREES
            } else {
                SURELY_DEGREES
            } =>
        {
            return unclear("the coordinates could be lengths, or longitude and latitude");
        }
        None => {
            let note =
                "the coordinates are read as lengths, being too far apart for a map in degrees";
            drawing.warnings.extend(is_geojson.then(|| note.into()));
            Units::Planar
        }
    };
    if units == Units::Planar {
        return drawing.into_map(format, options);
    }
    let rounded = |degrees: f64| (degrees * 1e6).round() / 1e6;
    let projection = Projection::new(Point::new(
        rounded(wrapped(bounds.center().x)),
        rounded(bounds.center().y),
    ))?;
    for point in drawing
        .groups
        .iter_mut()
        .flat_map(|group| &mut group.shapes)
        .flat_map(|shape| shape.points_mut())
    {
        *point = projection.to_metres(*point)?;
    }
    Ok(Map {
        projection: Some(projection),
        ..drawing.into_map(format, options)?
    })
}
