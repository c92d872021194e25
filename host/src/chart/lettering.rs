//! The embedded font, so that a picture looks the same on every machine.

use crate::text::printable;
use ab_glyph::{Font, FontRef, GlyphId, PxScaleFont, ScaleFont};
use plotters_backend::{BackendTextStyle, FontStyle};
use std::ops::RangeInclusive;

/// Hebrew, Arabic and the other scripts that run from right to left, by Unicode's blocks. The font has
/// many of their letters, but they would be drawn backwards and unjoined.
const RIGHT_TO_LEFT: [RangeInclusive<char>; 3] =
    ['\u{590}'..='\u{8ff}', '\u{fb1d}'..='\u{fdff}', '\u{fe70}'..='\u{fefc}'];

/// The glyph that a font gives for a character that it lacks: a box.
const MISSING: GlyphId = GlyphId(0);

/// A line of text, set in the font.
pub(super) struct Lettering {
    pub(super) font: PxScaleFont<FontRef<'static>>,
    pub(super) glyphs: Vec<GlyphId>,
}

impl Lettering {
    /// What the font cannot show is spelt in Latin letters, so that a name stays recognisable.
    pub(super) fn new(text: &str, style: &impl BackendTextStyle, magnification: f32) -> Self {
        let file = match style.style() {
            FontStyle::Bold => dejavu::sans::bold(),
            _ => dejavu::sans::regular(),
        };
        let font = FontRef::try_from_slice(file).expect("the embedded font is valid");
        let mut glyphs = Vec::new();
        for character in printable(text).chars() {
            let is_reversed = RIGHT_TO_LEFT.iter().any(|block| block.contains(&character));
            match font.glyph_id(character) {
                glyph if glyph != MISSING && !is_reversed => glyphs.push(glyph),
                _ => {
                    let latin = printable(deunicode::deunicode_char(character).unwrap_or("?"));
                    glyphs.extend(latin.chars().map(|letter| font.glyph_id(letter)));
                }
            }
        }
        Self { font: font.into_scaled(style.size() as f32 * magnification), glyphs }
    }

    pub(super) fn width(&self) -> f32 {
        self.glyphs.iter().map(|&glyph| self.font.h_advance(glyph)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use plotters::style::TextStyle;

    fn glyphs(text: &str) -> Vec<GlyphId> {
        Lettering::new(text, &TextStyle::from(("sans-serif", 15)), 1.0).glyphs
    }

    #[test]
    fn no_character_is_drawn_as_a_box() {
        let all = String::from_iter((char::MIN..=char::MAX).step_by(7));
        assert!(!glyphs(&all).contains(&MISSING));
    }

    #[test]
    fn only_what_the_font_cannot_show_is_spelt_in_latin() {
        for (text, spelt) in [("舞台", "Wu Tai "), ("マイク 2", "maiku 2"), ("במה", "bmh")]
        {
            assert_eq!(glyphs(text), glyphs(spelt), "{text}");
        }
        for (text, spelt) in [("Bühne", "Buhne"), ("Сцена", "Stsena"), ("αβ", "ab")] {
            assert_ne!(glyphs(text), glyphs(spelt), "{text}");
        }
    }
}
