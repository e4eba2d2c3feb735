//! Lays a picture of a parking out on its sheet, and draws it there.

use glam::DVec2;

use super::{
    Sheet, crop,
    lettering::{self, ROW},
};
use crate::{
    Parking,
    error::{Result, bad_input},
    figure::{
        Camera, Drawing, Extras, Look, Mark, Palette, Pane, Subject,
        legend::Key,
        subject::{draw_panes, usual_pen},
    },
    progress::Progress,
};

/// In print, the picture's pen is this share of the lettering's, since paper takes finer lines than a screen.
const FINENESS: f64 = 0.65;
/// The title's size and the height of its band are in pens: first for a screen, and then for print.
const TITLE: [f64; 2] = [20.0, 15.0];
const TITLE_BAND: [f64; 2] = [40.0, 24.0];
/// This many pens are left under the last row of lettering.
const FOOT: f64 = 6.0;
/// Lettering shrinks by the factor `SHRINKING` until it takes no more than the share `MOST_LETTERING` of the height.
const MOST_LETTERING: f64 = 0.5;
const SHRINKING: f64 = 0.9;

/// All that stays the same in every frame of an animation.
pub(crate) struct Figure {
    /// This is the look that was asked for, with the sheet's marks and crop.
    pub look: Look,
    palette: &'static Palette,
    pen: f64,
    panes: [Option<Pane>; 2],
    /// This has the sheet's size, and its title, scale bar and legend.
    lettering: Drawing,
}

impl Sheet {
    /// Returns a look with the marks that are chosen.
    pub fn marked(&self, look: &Look) -> Look {
        self.marks.as_ref().map_or_else(|| look.clone(), |marks| marks.apply(look))
    }

    /// Refuses a sheet that does not go with a look, as far as that is known before there are any discs.
    pub fn check(&self, look: &Look) -> Result<()> {
        match self.scale_bar.is_some() && !Self::has_scale(look) {
            true => Err(bad_input!("a scale bar needs the map, since a solid stretches the surface")),
            false => Ok(()),
        }
    }

    /// Says whether a look has the map, which is the one view with a scale.
    pub fn has_scale(look: &Look) -> bool {
        look.panes.split(DVec2::ZERO, DVec2::ONE)[0].is_some()
    }
}

impl Figure {
    /// Lays out a subject that has its marks already, with a legend of `keys`. The figure is made smaller by the
    /// factor `reduction`, as for a preview, and stays the same in all else.
    pub fn new(subject: &Subject, sheet: &Sheet, keys: &[Key], reduction: f64) -> Result<Self> {
        sheet.check(subject.look)?;
        let full = DVec2::from(sheet.pixels().map(f64::from));
        let usual = usual_pen(if sheet.crop { DVec2::splat(full.x) } else { full });
        let pen = reduction * sheet.printed_pen().map_or(usual, |pen| FINENESS * pen);
        let mut size = (full * reduction).round().max(DVec2::ONE);

        // The lettering starts in line with the edge of a cropped tile.
        let indent = (crop::MARGIN * pen).min(size.x / 8.0);
        let (room, style) = (size.x - 2.0 * indent, usize::from(sheet.print.is_some()));
        let bands = |pen: f64| {
            let title = if sheet.title.is_empty() { 0.0 } else { TITLE_BAND[style] };
            let rows = sheet.scale_bar.as_ref().map_or(0.0, |_| ROW) + lettering::place_keys(keys, room / pen).1;
            DVec2::new(title, if rows > 0.0 { rows + FOOT } else { 0.0 }) * pen
        };
        let mut letter_pen = reduction * sheet.printed_pen().unwrap_or(usual);
        while !sheet.crop && bands(letter_pen).element_sum() > MOST_LETTERING * size.y {
            letter_pen *= SHRINKING;
        }
        let [above, below] = bands(letter_pen).round().to_array();

        let (panes, look) = if sheet.crop {
            let (panes, look) = crop::fit(&Subject { look: &crop::centred(subject), pen, ..*subject }, size.x);
            size.y = above + panes.iter().flatten().next().map_or(0.0, |pane| pane.size.y) + below;
            (panes.map(|pane| pane.map(|pane| Pane { corner: pane.corner.with_y(above), ..pane })), look)
        } else {
            (subject.look.panes.split(DVec2::Y * above, size - DVec2::Y * (above + below)), subject.look.clone())
        };

        let (palette, space) = (sheet.theme.palette(), subject.parking.space());
        let mut drawing = sheet.sized(Drawing::bare(size.as_uvec2().into()));
        let mut corner = DVec2::new(indent, size.y - below);
        if let Some((bar, map)) = sheet.scale_bar.as_ref().zip(panes[0]) {
            let (camera, row) = (Camera::new(space, &look, map.corner, map.size), DVec2::Y * ROW * letter_pen);
            drawing.add("scale-bar", bar.marks(space, &camera, corner + row / 2.0, letter_pen, palette.text)?);
            corner += row;
        }
        if sheet.legend {
            drawing.add("legend", lettering::legend(keys, corner, room, letter_pen, palette));
        }
        if !sheet.title.is_empty() {
            let (at, size) = (DVec2::new(indent, 0.7 * above), TITLE[style] * letter_pen);
            drawing.add("title", vec![lettering::fitted_text(at, &sheet.title, size, room, palette.text)]);
        }
        Ok(Self { look, palette, pen, panes, lettering: drawing })
    }

    /// Returns the width and the height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.lettering.size
    }

    /// Draws the first `shown` discs, in the figure's look or in one that an animation has made of it.
    pub fn draw(&self, parking: &Parking, shown: usize, look: &Look, extras: &Extras) -> Drawing {
        let Self { palette, pen, .. } = *self;
        let extras = extras.surveyed(parking, shown, look, &Progress::default());
        let subject = Subject { parking, shown, survey: extras.survey.as_deref(), look, palette, pen };
        // One background lies under the panes and the lettering, since an editor shows a hairline where two meet.
        let mut drawing = Drawing { groups: Vec::new(), ..self.lettering };
        drawing.add("background", vec![Mark::rectangle(DVec2::ZERO, drawing.extent(), palette.background)]);
        draw_panes(&subject, &extras, self.panes, &mut drawing);
        drawing.groups.extend(self.lettering.groups.iter().cloned());
        drawing
    }
}
