//! The occupancy maps of ROS's map_server: a YAML file that names an image.
//!
//! By default a pixel is free just where Nav2's `map_io.cpp` gives its cell the value 0. A keep-out
//! mask is a map of the same kind, whose occupied pixels block, as in Nav2's keep-out filter.

mod image;
mod metadata;
mod occupancy;

use std::path::{Path, PathBuf};

use self::metadata::{Frame, Metadata};
use self::occupancy::Occupancy;
use super::options::{MapOptions, UnknownSpace};
use super::raster::Raster;
use super::{Map, MapFormat};
use crate::error::{Error, Result};
use crate::formats::file::read_bytes;
use crate::formats::text;
use crate::geometry::Bounds;
use crate::scene::{Legend, Workspace};
use crate::wording::counted;

/// Reads the map whose YAML is `text`. Its image is found from `file`.
pub(super) fn parse(text: &str, file: Option<&Path>, options: &MapOptions) -> Result<Map> {
    let mut warnings = Vec::new();
    let metadata = Metadata::parse(text, &mut warnings)?;
    let file = file.ok_or_else(|| {
        let cause = "a ROS map must be read from its file, so that its image is found";
        Error::invalid("image", cause)
    })?;
    let grid = OccupancyGrid::read(&metadata, file, &mut warnings)?;
    let mut raster = grid.blocked_cells(options.unknown, &mut warnings)?;
    // Specks go before the masks come, since a small keep-out zone is no noise.
    if options.speck_size > 0 {
        let removed = raster.despeckle(options.speck_size);
        warnings.push(format!(
            "--despeckle removed {} of at most {}",
            counted(removed, "obstacle"),
            counted(options.speck_size, "pixel")
        ));
    }

    let mut files = vec![grid.image_file.clone()];
    let mut zones = Vec::new();
    for mask_file in &options.keepout {
        let mask = read_mask(mask_file, &grid, &mut warnings)?;
        let keepout = mask.raster(|cell| cell == Occupancy::Occupied);
        if mask.frame == grid.frame && keepout.size() == raster.size() {
            // A mask is usually painted on a copy of its map, whose walls would be traced twice.
            raster.block(&keepout);
        } else {
            let outlines = keepout.obstacles(|corner| mask.frame.place(corner));
            zones.extend(outlines.map_err(|error| error.in_file(mask_file))?);
        }
        files.extend([mask_file.clone(), mask.image_file]);
    }

    let place = |corner| grid.frame.place(corner);
    let boundary = raster.boundary(place);
    let mut obstacles = raster.obstacles(place)?;
    obstacles.append(&mut zones);
    let mut map = Map::bare(
        MapFormat::Ros,
        Workspace::with_legend(Some(boundary), obstacles, Legend::default())?,
    );
    map.warnings.extend(warnings);
    map.files = files;
    Ok(map)
}

/// Reads a keep-out mask for `map`. Its errors and warnings name the mask's own file.
fn read_mask(
    file: &Path,
    map: &OccupancyGrid,
    warnings: &mut Vec<String>,
) -> Result<OccupancyGrid> {
    let bytes = read_bytes(file)?;
    let mut notes = Vec::new();
    let mut read = || {
        if !MapFormat::of(&bytes).is_ok_and(|format| format == MapFormat::Ros) {
            let cause = "--keepout takes the YAML file of a mask, which names its image and scale";
            return Err(Error::invalid("", cause));
        }
        let metadata = Metadata::parse(&text::decode(&bytes)?, &mut notes)?;
        OccupancyGrid::read(&metadata, file, &mut notes)
    };
    let mask = read().map_err(|error| error.in_file(file))?;
    if !mask.cells.contains(&Occupancy::Occupied) {
        notes.push("no pixel is occupied, so it keeps nothing out".into());
    } else if !mask.bounds().overlaps(&map.bounds()) {
        notes.push("it lies outside the map; look at its `origin`".into());
    }
    let named = |note| format!("the mask {}: {note}", file.display());
    warnings.extend(notes.into_iter().map(named));
    Ok(mask)
}

/// The cells of a map or a mask, by rows from the bottom of its image.
struct OccupancyGrid {
    width: usize,
    cells: Vec<Occupancy>,
    frame: Frame,
    image_file: PathBuf,
}

impl OccupancyGrid {
    fn read(metadata: &Metadata, file: &Path, warnings: &mut Vec<String>) -> Result<Self> {
        let image_file = image::locate(file, &metadata.image, warnings);
        let image = image::read(&image_file).map_err(|cause| Error::invalid("image", cause))?;
        Ok(Self {
            width: image.width(),
            cells: metadata.thresholds.classify(&image),
            frame: metadata.frame,
            image_file,
        })
    }

    fn bounds(&self) -> Bounds {
        let width = self.width as f64;
        let height = (self.cells.len() / self.width) as f64;
        let corners = [[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]];
        Bounds::of(corners.map(|corner| self.frame.place(corner.into())))
    }

    fn raster(&self, is_blocked: impl Fn(Occupancy) -> bool) -> Raster {
        Raster::new(self.width, self.cells.iter().map(|&cell| is_blocked(cell)))
    }

    /// The cells that robots keep clear of, given what the user has said of unknown space.
    fn blocked_cells(
        &self,
        unknown: Option<UnknownSpace>,
        warnings: &mut Vec<String>,
    ) -> Result<Raster> {
        let is_blocked = |cell| match cell {
            Occupancy::Free => false,
            Occupancy::FreeGrey => unknown == Some(UnknownSpace::Blocked),
            Occupancy::Unknown => unknown != Some(UnknownSpace::Free),
            Occupancy::Costly | Occupancy::Occupied => true,
        };
        if self.cells.iter().all(|&cell| is_blocked(cell)) {
            let cause = "no pixel is free; look at `negate`, `mode`, `free_thresh` and --unknown";
            return Err(Error::invalid("image", cause));
        }
        let is_grey = |cell: &&Occupancy| **cell == Occupancy::FreeGrey;
        let grey = self.cells.iter().filter(is_grey).count();
        if grey > 0 && unknown.is_none() {
            warnings.push(format!(
                "the grey that marks unknown space, in {}, is free by this `free_thresh`; \
                 --unknown blocked keeps robots out of it, and --unknown free lets them in",
                counted(grey, "pixel")
            ));
        }
        Ok(self.raster(is_blocked))
    }
}
