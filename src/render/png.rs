//! SVG to pixels.

use crate::error::{Error, Result};

/// The PNG of one of our own SVG pictures, at twice its size so that it is sharp on dense screens.
/// Text is left out.
#[cfg(feature = "png")]
pub(super) fn rasterize(svg: &str) -> Result<Vec<u8>> {
    use resvg::{tiny_skia, usvg};
    const DENSITY: u32 = 2;
    let failed = |cause: &dyn std::fmt::Display| {
        Error::invalid("", format!("the PNG cannot be drawn: {cause}"))
    };
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &usvg::Resolvers::default())
        .map_err(|cause| failed(&cause))?;
    let size = tree.size().to_int_size();
    let pixmap = tiny_skia::Pixmap::new(size.width() * DENSITY, size.height() * DENSITY);
    let mut pixmap = pixmap.ok_or_else(|| failed(&"it is too large"))?;
    resvg::render(
        &tree,
        tiny_skia::Transform::from_scale(DENSITY as f32, DENSITY as f32),
        &mut pixmap.as_mut(),
    );
    pixmap.encode_png().map_err(|cause| failed(&cause))
}

#[cfg(not(feature = "png"))]
pub(super) fn rasterize(_svg: &str) -> Result<Vec<u8>> {
    Err(Error::invalid(
        "",
        "PNG pictures need discplan's feature `png`",
    ))
}
