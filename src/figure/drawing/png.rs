//! A drawing as PNG, which also says how large it is to be printed.

use std::io::{self, Write};

use super::Drawing;

const MM_PER_METRE: f64 = 1000.0;

impl Drawing {
    pub fn write_png(&self, out: &mut dyn Write) -> io::Result<()> {
        let pixels = self.rasterise()?.take_demultiplied();
        let mut encoder = png::Encoder::new(out, self.size[0], self.size[1]);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_pixel_dims(self.millimetres.map(|width| {
            let per_metre = (MM_PER_METRE * self.extent().x / width).round() as u32;
            png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }
        }));
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&pixels)?;
        Ok(writer.finish()?)
    }
}
