//! Pictures drawn with plotters, as PNG or SVG, that look the same on every machine.

mod canvas;
mod lettering;

use crate::{Error, Result, output};
pub(crate) use canvas::Canvas;
use lettering::Lettering;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::io;
use std::path::Path;

/// A picture, or a part of one.
pub(crate) type Area<'a> = DrawingArea<Canvas<'a>, Shift>;

/// The outcome of drawing.
pub(crate) type Drawn = std::result::Result<(), DrawingAreaErrorKind<io::Error>>;

/// Okabe and Ito's colours, which stay distinct under every common colour blindness.
pub(crate) mod colour {
    use plotters::style::RGBColor;

    pub(crate) const BLUE: RGBColor = RGBColor(0x00, 0x72, 0xb2);
    pub(crate) const VERMILION: RGBColor = RGBColor(0xd5, 0x5e, 0x00);
    pub(crate) const GREEN: RGBColor = RGBColor(0x00, 0x9e, 0x73);
    pub(crate) const ORANGE: RGBColor = RGBColor(0xe6, 0x9f, 0x00);
    pub(crate) const SKY: RGBColor = RGBColor(0x56, 0xb4, 0xe9);
    pub(crate) const PURPLE: RGBColor = RGBColor(0xcc, 0x79, 0xa7);
    /// Text and axes.
    pub(crate) const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);
    /// Whatever should recede.
    pub(crate) const GREY: RGBColor = RGBColor(0x99, 0x99, 0x99);
    /// Grid lines.
    pub(crate) const GRID: RGBColor = RGBColor(0xe6, 0xe6, 0xe6);
}

/// The font that an SVG file asks for, since every viewer has one of this name.
const FAMILY: &str = "sans-serif";

/// Ordinary text. 16 suits labels and 22 titles.
pub(crate) fn font(size: u32) -> TextStyle<'static> {
    (FAMILY, size).into_font().color(&colour::INK)
}

/// Text for titles.
pub(crate) fn bold(size: u32) -> TextStyle<'static> {
    (FAMILY, size, FontStyle::Bold).into_font().color(&colour::INK)
}

/// A style whose text hangs from the middle of one side, or from its centre.
pub(crate) fn anchored(style: TextStyle<'static>, side: HPos) -> TextStyle<'static> {
    style.pos(Pos::new(side, VPos::Center))
}

/// The width of some text in the embedded font, which is wider than most that a viewer of SVG has.
pub(crate) fn text_width(text: &str, style: &TextStyle<'_>) -> i32 {
    Lettering::new(text, style, 1.0).width().ceil() as i32
}

/// A kind of picture file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Png,
    Svg,
}

impl Format {
    /// The kind that a file's name asks for.
    pub(crate) fn of(path: &Path) -> Result<Self> {
        match path.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("png") => Ok(Self::Png),
            Some(extension) if extension.eq_ignore_ascii_case("svg") => Ok(Self::Svg),
            _ => Err(Error::Setting(format!(
                "cannot tell what kind of picture {} is: end its name in .png or .svg",
                path.display()
            ))),
        }
    }
}

/// Calls `draw` on a white picture of `size` and writes it to `path`, whole or not at all.
pub(crate) fn write(
    path: &Path,
    size: (u32, u32),
    draw: impl FnOnce(&Area<'_>) -> Drawn,
) -> Result<()> {
    let paint = |canvas: Canvas<'_>| {
        let area = canvas.into_drawing_area();
        let drawn = area.fill(&WHITE).and_then(|()| draw(&area)).and_then(|()| area.present());
        drawn.map_err(io::Error::other)
    };
    let contents = match Format::of(path)? {
        Format::Png => canvas::png(size, paint),
        Format::Svg => canvas::svg(size, paint),
    };
    let contents = contents.map_err(Error::io(format!("cannot draw {}", path.display())))?;
    output::write_whole(path, &contents)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(name: &str) -> Result<Vec<u8>> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        write(&path, (200, 40), |area| area.draw_text("<b>&\x07", &font(20), (5, 5)))?;
        Ok(std::fs::read(path).unwrap())
    }

    #[test]
    fn text_stays_text_in_svg() {
        let svg = String::from_utf8(drawn("a.SVG").unwrap()).unwrap();
        assert!(svg.contains("&lt;b&gt;&amp;\u{fffd}"), "{svg}");
    }

    #[test]
    fn png_has_ink_without_system_fonts() {
        let file = drawn("a.png").unwrap();
        let mut reader = png::Decoder::new(&file[..]).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size()];
        reader.next_frame(&mut pixels).unwrap();
        assert!(pixels.iter().filter(|&&level| level < 0x80).count() > 300);
    }

    #[test]
    fn another_extension_is_refused() {
        assert!(drawn("a.jpg").unwrap_err().to_string().contains(".png or .svg"));
    }
}
