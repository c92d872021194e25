//! One plotters backend for both kinds of picture, so that drawing code need not be generic.

use super::lettering::Lettering;
use crate::text::printable;
use ab_glyph::ScaleFont;
use plotters::prelude::{BitMapBackend, SVGBackend};
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
};
use std::io;

/// Pixels of a PNG to one unit of the drawing. Plotters does not smooth wide lines, so they need
/// small pixels.
const DENSITY: i32 = 2;

/// The height of a capital letter, as a share of the font size.
const CAP_HEIGHT: f32 = 0.63;

type Step = Result<(), DrawingErrorKind<io::Error>>;

/// Where a picture is drawn.
pub(crate) enum Canvas<'a> {
    Bitmap(BitMapBackend<'a>),
    Vector(SVGBackend<'a>),
}

/// The PNG file of what `paint` draws.
pub(super) fn png(
    size: (u32, u32),
    paint: impl FnOnce(Canvas<'_>) -> io::Result<()>,
) -> io::Result<Vec<u8>> {
    let (width, height) = (size.0 * DENSITY as u32, size.1 * DENSITY as u32);
    let mut pixels = vec![0; width as usize * height as usize * 3];
    paint(Canvas::Bitmap(BitMapBackend::with_buffer(&mut pixels, (width, height))))?;
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Default);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    Ok(file)
}

/// The SVG file of what `paint` draws.
pub(super) fn svg(
    size: (u32, u32),
    paint: impl FnOnce(Canvas<'_>) -> io::Result<()>,
) -> io::Result<Vec<u8>> {
    let mut file = String::new();
    paint(Canvas::Vector(SVGBackend::with_string(&mut file, size)))?;
    Ok(file.into_bytes())
}

/// A style with its stroke measured in pixels.
struct Dense<'a, S>(&'a S);

impl<S: BackendStyle> BackendStyle for Dense<'_, S> {
    fn color(&self) -> BackendColor {
        self.0.color()
    }

    fn stroke_width(&self) -> u32 {
        self.0.stroke_width() * DENSITY as u32
    }
}

fn dense((x, y): BackendCoord) -> BackendCoord {
    (x.saturating_mul(DENSITY), y.saturating_mul(DENSITY))
}

fn unified(step: Result<(), impl ToString>) -> Step {
    step.map_err(|error| DrawingErrorKind::DrawingError(io::Error::other(error.to_string())))
}

/// Plotters' own glyph drawing ignores side bearings, which spaces letters unevenly.
fn draw_glyphs(
    bitmap: &mut BitMapBackend<'_>,
    text: &str,
    style: &impl BackendTextStyle,
    (x, y): BackendCoord,
) -> Step {
    let lettering = Lettering::new(text, style, DENSITY as f32);
    let (width, Lettering { font, glyphs }) = (lettering.width(), lettering);
    let size = font.scale.y;
    let mut pen = match style.anchor().h_pos {
        HPos::Left => 0.0,
        HPos::Center => -width / 2.0,
        HPos::Right => -width,
    };
    let baseline = match style.anchor().v_pos {
        VPos::Top => CAP_HEIGHT * size,
        VPos::Center => CAP_HEIGHT * size / 2.0,
        VPos::Bottom => -CAP_HEIGHT * size / 3.0,
    };
    let (colour, rotation) = (style.color(), style.transform());
    let mut pixels = Vec::new();
    for id in glyphs {
        let glyph = id.with_scale_and_position(size, (pen, baseline.round()));
        pen += font.h_advance(id);
        let Some(outline) = font.outline_glyph(glyph) else { continue };
        let corner = outline.px_bounds().min;
        outline.draw(|column, row, coverage| {
            let (right, down) =
                rotation.transform(corner.x as i32 + column as i32, corner.y as i32 + row as i32);
            pixels.push(((x + right, y + down), f64::from(coverage.min(1.0))));
        });
    }
    unified(pixels.into_iter().try_for_each(|(point, coverage)| {
        bitmap.draw_pixel(point, BackendColor { alpha: colour.alpha * coverage, ..colour })
    }))
}

impl DrawingBackend for Canvas<'_> {
    type ErrorType = io::Error;

    fn get_size(&self) -> (u32, u32) {
        match self {
            Self::Bitmap(bitmap) => {
                let (width, height) = bitmap.get_size();
                (width / DENSITY as u32, height / DENSITY as u32)
            }
            Self::Vector(vector) => vector.get_size(),
        }
    }

    fn ensure_prepared(&mut self) -> Step {
        Ok(())
    }

    fn present(&mut self) -> Step {
        match self {
            Self::Bitmap(bitmap) => unified(bitmap.present()),
            Self::Vector(vector) => vector.present(),
        }
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Step {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> Step {
        match self {
            Self::Bitmap(bitmap) => {
                unified(bitmap.draw_line(dense(from), dense(to), &Dense(style)))
            }
            Self::Vector(vector) => vector.draw_line(from, to, style),
        }
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        (left, top): BackendCoord,
        (right, bottom): BackendCoord,
        style: &S,
        fill: bool,
    ) -> Step {
        match self {
            Self::Bitmap(bitmap) if fill => {
                unified(bitmap.draw_rect(dense((left, top)), dense((right, bottom)), style, true))
            }
            Self::Bitmap(_) => {
                let corners = [(left, top), (right, top), (right, bottom), (left, bottom)];
                self.draw_path(corners.into_iter().chain([(left, top)]), style)
            }
            Self::Vector(vector) => vector.draw_rect((left, top), (right, bottom), style, fill),
        }
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Step {
        if let Self::Vector(vector) = self {
            return vector.draw_path(path, style);
        }
        // Segment by segment, because plotters' mitred joints grow spikes at sharp corners.
        let points: Vec<_> = path.into_iter().collect();
        points.windows(2).try_for_each(|ends| self.draw_line(ends[0], ends[1], style))
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        centre: BackendCoord,
        radius: u32,
        style: &S,
        fill: bool,
    ) -> Step {
        match self {
            Self::Bitmap(bitmap) => unified(bitmap.draw_circle(
                dense(centre),
                radius * DENSITY as u32,
                &Dense(style),
                fill,
            )),
            Self::Vector(vector) => vector.draw_circle(centre, radius, style, fill),
        }
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Step {
        match self {
            Self::Bitmap(bitmap) => {
                unified(bitmap.fill_polygon(corners.into_iter().map(dense), style))
            }
            Self::Vector(vector) => vector.fill_polygon(corners, style),
        }
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: BackendCoord) -> Step {
        match self {
            Self::Bitmap(bitmap) => draw_glyphs(bitmap, text, style, dense(at)),
            // The viewer sets this text, with its own fonts for every script.
            Self::Vector(vector) => vector.draw_text(&printable(text), style, at),
        }
    }
}
