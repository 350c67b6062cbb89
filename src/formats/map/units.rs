//! Whether coordinates are lengths or degrees, and their projection if they are degrees.

use super::drawing::Drawing;
use super::format::MapFormat;
use super::options::{MapOptions, Units};
use crate::error::{Error, Result};
use crate::formats::projection::{EQUATOR_RADIUS, Projection, is_degrees, wrapped};
use crate::geometry::{Bounds, Point};

/// No floor plan is as small as this in planar units.
const SURELY_DEGREES: f64 = 0.1;
/// The widest map in degrees, on which lengths are still true to about 3e-4.
const WIDEST_DEGREES: f64 = 2.0;
/// The EPSG code of longitude and latitude on WGS 84.
const WGS_84: u32 = 4326;
/// The EPSG code of Web Mercator, and the two that Google and Esri gave it.
const WEB_MERCATOR: [u32; 3] = [3857, 900_913, 102_100];

/// The units of the coordinate system with an EPSG `code`.
///
/// Most geographic systems are numbered from 4000 to 4999, but so are some projected ones, such as
/// 4647, which show by their large coordinates. Newer geographic ones, such as 6318 and 7844, show
/// by the tiny size of the drawing.
pub(super) fn of_epsg(code: u32, drawing: &mut Drawing) -> Units {
    if WEB_MERCATOR.contains(&code) {
        // Mercator's scale is the secant of the latitude, which is cosh(y / R).
        let north = drawing.points().next().map_or(0.0, |point| point.y);
        let stretch = (north / EQUATOR_RADIUS).cosh();
        if stretch > 1.001 {
            drawing.warnings.push(format!(
                "Web Mercator has {stretch:.3} units to the metre here; \
                 the radius is in those units"
            ));
        }
    }
    let size = Bounds::of(drawing.points()).size();
    let is_tiny = size.x.max(size.y) <= SURELY_DEGREES;
    let seems_geographic = (4000..5000).contains(&code) || is_tiny;
    if code == WGS_84 || (seems_geographic && drawing.points().all(is_degrees)) {
        Units::Degrees
    } else {
        Units::Planar
    }
}

/// Projects a drawing to metres if it is in degrees, which its file may have `declared`.
pub(super) fn project(
    drawing: &mut Drawing,
    format: MapFormat,
    declared: Option<Units>,
    options: &MapOptions,
) -> Result<Option<Projection>> {
    let Some(first) = drawing.points().next() else {
        return Ok(None);
    };
    // Longitudes are counted from the first, so that a map may lie across the 180th meridian.
    let unwrapped = |point: Point| Point::new(first.x + wrapped(point.x - first.x), point.y);
    let bounds = Bounds::of(drawing.points().map(unwrapped));
    let span = bounds.size().x.max(bounds.size().y);
    let may_be_degrees = drawing.points().all(is_degrees);
    let units = match options.units.or(declared) {
        Some(units) => units,
        None if may_be_degrees => guess(span, format, &mut drawing.warnings)?,
        None => Units::Planar,
    };
    if units == Units::Planar {
        return Ok(None);
    }
    if !may_be_degrees || span > WIDEST_DEGREES {
        let cause = format!(
            "the coordinates should be longitude and latitude, at most {WIDEST_DEGREES}° across, \
             but are not; give --units planar if they are lengths"
        );
        return Err(Error::invalid("", cause));
    }
    // An origin with six decimals can be read and typed.
    let rounded = |degrees: f64| (degrees * 1e6).round() / 1e6;
    let center = bounds.center();
    let projection = Projection::new(Point::new(rounded(wrapped(center.x)), rounded(center.y)))?;
    for group in &mut drawing.groups {
        for point in group.shapes.iter_mut().flat_map(|shape| shape.points_mut()) {
            *point = projection.to_metres(*point)?;
        }
    }
    Ok(Some(projection))
}

/// The units of a map that is `span` wide, declares none, and could be in degrees. GeoJSON is in
/// degrees by its standard, so it gets more benefit of that doubt than WKT does.
fn guess(span: f64, format: MapFormat, warnings: &mut Vec<String>) -> Result<Units> {
    let is_geojson = format == MapFormat::GeoJson;
    if is_geojson && span <= SURELY_DEGREES {
        return Ok(Units::Degrees);
    }
    if span <= SURELY_DEGREES || (is_geojson && span <= WIDEST_DEGREES) {
        let cause = "the coordinates could be lengths, or longitude and latitude; \
                     give --units planar or --units degrees";
        return Err(Error::invalid("", cause));
    }
    if is_geojson {
        let note = "the coordinates are read as lengths, being too far apart for a map in degrees";
        warnings.push(note.into());
    }
    Ok(Units::Planar)
}
