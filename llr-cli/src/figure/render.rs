//! SVG and PNG.

use std::sync::Once;

use anyhow::Result;
use plotters::prelude::{BitMapBackend, FontStyle, IntoDrawingArea, SVGBackend};

use super::Figure;
use super::draw::{FONT, SIZE, draw};

const SVG_SCALE: u32 = 8;
/// A PNG is drawn at this multiple of the nominal size, and then halved to smooth its lines.
const PNG_SCALE: u32 = 6;

fn register_font() {
    static ONCE: Once = Once::new();
    // Were it to fail, drawing would report the missing font.
    ONCE.call_once(|| {
        drop(plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular()))
    });
}

impl Figure {
    /// The figure as an SVG document.
    pub fn svg(&self) -> Result<String> {
        register_font();
        let (mut text, (width, height)) = (String::new(), SIZE);
        let canvas = (SVG_SCALE * width, SVG_SCALE * height);
        draw(self, &SVGBackend::with_string(&mut text, canvas).into_drawing_area(), SVG_SCALE)?;
        // The view box keeps the fine coordinates.
        let size = |(width, height): (u32, u32)| format!("width=\"{width}\" height=\"{height}\"");
        Ok(text.replacen(&size(canvas), &size(SIZE), 1))
    }

    /// The figure as a PNG file of 1920 by 1320 pixels.
    pub fn png(&self) -> Result<Vec<u8>> {
        register_font();
        let (width, height) = (PNG_SCALE * SIZE.0, PNG_SCALE * SIZE.1);
        let row = 3 * width as usize;
        let mut fine = vec![0_u8; row * height as usize];
        draw(
            self,
            &BitMapBackend::with_buffer(&mut fine, (width, height)).into_drawing_area(),
            PNG_SCALE,
        )?;
        let mut pixels = Vec::with_capacity(fine.len() / 4);
        for rows in fine.chunks_exact(2 * row) {
            for (top, bottom) in rows[..row].chunks_exact(6).zip(rows[row..].chunks_exact(6)) {
                let mean = |channel: usize| {
                    [top[channel], top[channel + 3], bottom[channel], bottom[channel + 3]]
                        .map(u16::from)
                        .iter()
                        .sum::<u16>()
                        / 4
                };
                pixels.extend([0, 1, 2].map(|channel| mean(channel) as u8));
            }
        }
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width / 2, height / 2);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header()?.write_image_data(&pixels)?;
        Ok(file)
    }
}
