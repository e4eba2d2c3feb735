//! Every colour of the program is defined here.
//!
//! Stages are told apart by blue against orange, which all common kinds of colour blindness keep distinct, and
//! disc, excluded and free differ in lightness. The paper theme goes further: each of its fills has a lightness of its
//! own, so that a print in grey loses nothing. `palette/tests.rs` holds the themes to this.

#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use crate::{
    Parking, RegionKind,
    parking::{MAX_SIZES, Stage, mix},
};

/// A colour is in sRGB, with straight alpha. Colours are blended in sRGB everywhere, as SVG does, so figures match the
/// window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Colour(pub [u8; 4]);

const fn rgb(hex: u32) -> Colour {
    Colour((hex << 8 | 0xff).to_be_bytes())
}

impl Colour {
    pub const WHITE: Self = rgb(0xffffff);

    pub const fn alpha(self, alpha: f64) -> Self {
        Self([self.0[0], self.0[1], self.0[2], (alpha * 255.0 + 0.5) as u8])
    }

    pub fn opacity(self) -> f64 {
        f64::from(self.0[3]) / 255.0
    }

    /// Moves this colour a share of the way to another.
    pub fn mix(self, other: Self, share: f64) -> Self {
        Self(std::array::from_fn(|i| {
            (f64::from(self.0[i]) * (1.0 - share) + f64::from(other.0[i]) * share).round() as u8
        }))
    }

    /// Lays a translucent colour over this opaque one.
    pub fn under(self, top: Self) -> Self {
        self.mix(top.alpha(1.0), top.opacity())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Theme {
    #[default]
    Dark,
    Light,
    Paper,
}

#[cfg_attr(not(feature = "gui"), expect(dead_code, reason = "some colours are for the window alone"))]
pub(crate) struct Palette {
    pub background: Colour,
    pub panel: Colour,
    pub widget: Colour,
    pub rule: Colour,
    pub text: Colour,
    pub faint_text: Colour,
    pub accent: Colour,
    /// Words that are tied to things in the picture have this colour.
    pub link: Colour,
    pub good: Colour,
    pub bad: Colour,
    /// Free space has the colour `free`, and the surface is `bare` when regions are switched off.
    pub free: Colour,
    pub bare: Colour,
    pub exclusion: Colour,
    pub circle: Colour,
    pub arc: Colour,
    pub tile_copy: Colour,
    /// The sphere's meridians and parallels must show on free space and on excluded space alike.
    pub graticule: Colour,
    /// `fine_disc` outlines a target of the fine stage. `cut` is for the lines that cut a region into pieces, which
    /// must show on free space.
    pub fine_disc: Colour,
    pub cut: Colour,
    pub marker: Colour,
    pub highlight: Colour,
    /// A halo is the dark or light edge that keeps a mark visible on anything.
    pub halo: Colour,
    /// One figure walks round a region, and the other stays where the first one started.
    pub walker: Colour,
    pub walker_at_start: Colour,
    /// These tell apart the pairs of glued edges, and the boundary loops of a region that is lifted out.
    seams: [Colour; 5],
    boundaries: [Colour; 6],
    /// The discs of each [`Stage`] come in several shades, so that a disc can be recognised in the next tile.
    stages: [[Colour; Self::SHADES]; 3],
    /// Each kind of region has a colour, in the order in which [`RegionKind`] declares them.
    kinds: [Colour; 5],
    /// The scale of chances runs through these, from the least likely region to a certain one.
    chances: [Colour; 3],
    /// These are for the curves of a plot, and for unequal discs.
    series: [Colour; MAX_SIZES],
    /// Each shade of a size is mixed with this share of white, or of black if the share is negative.
    lightening: [f64; Self::SHADES],
}

const fn shades<const N: usize>(hex: [u32; N]) -> [Colour; N] {
    let (mut colours, mut i) = ([Colour::WHITE; N], 0);
    while i < N {
        colours[i] = rgb(hex[i]);
        i += 1;
    }
    colours
}

const LIGHTENING: [f64; Palette::SHADES] = [0.0, 0.12, -0.08, 0.06, -0.04, 0.18];

/// Each [`Stage`] has the hue of this series.
const SERIES_OF_STAGES: [usize; 3] = [6, 0, 1];
/// Beside a size that is coloured by stage, further sizes take the series in this order, which has the stages' last.
const SERIES_BESIDE_STAGES: [usize; MAX_SIZES] = [0, 2, 3, 4, 7, 5, 6, 1];

const DARK: Palette = Palette {
    background: rgb(0x0b101b),
    panel: rgb(0x141b2a),
    widget: rgb(0x232d43),
    rule: rgb(0x2c3852),
    text: rgb(0xe4e9f2),
    faint_text: rgb(0x9aa7bf),
    accent: rgb(0x2f6fd0),
    link: rgb(0x8cc4ff),
    good: rgb(0x3ddc97),
    bad: rgb(0xff6b6b),
    free: rgb(0xfff8e3),
    bare: rgb(0x39445c),
    exclusion: rgb(0x0e2050).alpha(0.72),
    circle: rgb(0xb4c8f0).alpha(0.4),
    arc: rgb(0xff4f9a),
    tile_copy: rgb(0xa8956a).alpha(0.75),
    graticule: rgb(0x8792ab).alpha(0.7),
    fine_disc: rgb(0x35d68f),
    cut: rgb(0x00794f),
    marker: rgb(0xfff8e3),
    highlight: rgb(0xffd23f),
    halo: rgb(0x0b101b).alpha(0.75),
    walker: rgb(0xd1242f),
    walker_at_start: rgb(0x1659c9),
    seams: [rgb(0xffe27a), rgb(0x7df0b2), rgb(0xffa3d1), rgb(0xffffff), rgb(0xc9b0ff)],
    boundaries: shades([0xff4f9a, 0x2eb8ff, 0xff9d2e, 0x2fd68f, 0xb08cf0, 0xf0e442]),
    stages: [
        shades([0xd6b2ec, 0xdfb6ea, 0xcdaeea, 0xe2beee, 0xd2a8e4, 0xd8b4f4]),
        shades([0x3fa7dd, 0x56b4e9, 0x33b1c4, 0x4c93e0, 0x63c1d6, 0x6ba3ec]),
        shades([0xf0982c, 0xf5a742, 0xe98a2a, 0xf7b14f, 0xee7f3a, 0xf29d55]),
    ],
    kinds: [rgb(0xfff8e3), rgb(0xf2b4cf), rgb(0xffe867), rgb(0xa1e6b6), rgb(0xebe6ff)],
    chances: [rgb(0xd9a0e8), rgb(0xffc48a), rgb(0xfffbd6)],
    series: shades([0x67c1f6, 0xf0982c, 0x53f0aa, 0xd47fb4, 0xf0e442, 0xc7d0e4, 0x9479d5, 0xe86a5c]),
    lightening: LIGHTENING,
};

const LIGHT: Palette = Palette {
    background: rgb(0xeef1f6),
    panel: rgb(0xfbfcfe),
    widget: rgb(0xe2e7f0),
    rule: rgb(0xcdd4e1),
    text: rgb(0x172033),
    faint_text: rgb(0x56627a),
    accent: rgb(0xa9cbf7),
    link: rgb(0x0b57c2),
    good: rgb(0x00794f),
    bad: rgb(0xc62828),
    free: rgb(0xffffff),
    bare: rgb(0xd3dae8),
    exclusion: rgb(0x7f95c2).alpha(0.5),
    circle: rgb(0x22335c).alpha(0.4),
    arc: rgb(0xd81b73),
    tile_copy: rgb(0x172033).alpha(0.4),
    graticule: rgb(0x172033).alpha(0.35),
    fine_disc: rgb(0x00794f),
    cut: rgb(0x00794f),
    marker: rgb(0xd81b73),
    highlight: rgb(0x15122b),
    halo: rgb(0xffffff).alpha(0.8),
    walker: rgb(0xd1242f),
    walker_at_start: rgb(0x1659c9),
    seams: [rgb(0x172033), rgb(0x00794f), rgb(0xb0175f), rgb(0x8a5a00), rgb(0x5b21b6)],
    boundaries: shades([0xd81b73, 0x0072d6, 0xd55e00, 0x009e73, 0x7550c2, 0x8a7000]),
    stages: [
        shades([0x522a8c, 0x603492, 0x4a2a88, 0x6a3a94, 0x50237e, 0x5a309a]),
        shades([0x146eb0, 0x1f7cc0, 0x0f7c96, 0x2560b8, 0x2a88a8, 0x3a6cc4]),
        shades([0xdd7a0c, 0xe58a1c, 0xd46a0e, 0xe8962a, 0xd95f1c, 0xdf8034]),
    ],
    kinds: [rgb(0xffffff), rgb(0xf7a0bc), rgb(0xfff08c), rgb(0xa8ebc4), rgb(0xf5f1ff)],
    chances: [rgb(0xebc4f5), rgb(0xffd9ae), rgb(0xfffde6)],
    series: shades([0x0f70ac, 0xbf5900, 0x009e73, 0xca77a5, 0xc39e0d, 0x3d4658, 0x6346bb, 0xc83b34]),
    lightening: LIGHTENING,
};

/// Discs take the lightnesses from 20 to 64, and free and excluded space those from 70 up, in steps of about 6.
const PAPER_SERIES: [Colour; MAX_SIZES] =
    shades([0x005ea6, 0xe18618, 0x1a8c63, 0x751746, 0xa1883a, 0x6a6b77, 0x341c7b, 0x92230e]);

/// On paper a hue has a single shade, since a second would be taken for another hue in grey.
const fn paper_stage(stage: Stage) -> [Colour; Palette::SHADES] {
    [PAPER_SERIES[SERIES_OF_STAGES[stage as usize]]; Palette::SHADES]
}

const PAPER: Palette = Palette {
    background: Colour::WHITE,
    panel: Colour::WHITE,
    rule: rgb(0xd4d4d4),
    text: rgb(0x000000),
    faint_text: rgb(0x404040),
    bare: rgb(0xd8dde6),
    // Exclusion discs are nearly opaque, so that excluded space is one grey however many of them overlap.
    exclusion: rgb(0xd6dbe5).alpha(0.94),
    circle: rgb(0x000000).alpha(0.55),
    arc: rgb(0x910054),
    tile_copy: rgb(0x000000).alpha(0.5),
    marker: rgb(0x910054),
    highlight: rgb(0x000000),
    seams: shades([0x1a1a1a, 0x2e8c5b, 0x910054, 0xb87800, 0x4b3bd0]),
    boundaries: shades([0x8f005d, 0x248dde, 0xd88608, 0x1e6840, 0x35198d, 0x896800]),
    stages: [paper_stage(Stage::Given), paper_stage(Stage::Coarse), paper_stage(Stage::Fine)],
    kinds: shades([0xffffff, 0xee8ebe, 0xeec93a, 0x62cfa0, 0xfbedcd]),
    chances: shades([0xc497de, 0xf0a884, 0xeec93a]),
    series: PAPER_SERIES,
    lightening: [0.0; Palette::SHADES],
    ..LIGHT
};

impl Theme {
    pub fn palette(self) -> &'static Palette {
        match self {
            Self::Dark => &DARK,
            Self::Light => &LIGHT,
            Self::Paper => &PAPER,
        }
    }
}

impl Palette {
    pub const SHADES: usize = 6;

    /// A disc's hue tells its stage, or among unequal discs its size. The stages' hues come first.
    pub const HUES: usize = 3 + MAX_SIZES;

    pub fn stage(&self, stage: Stage) -> Colour {
        self.stages[stage as usize][0]
    }

    /// Returns the colour in which to name a stage beside a parking. A mixture uses the hues for its sizes, so there
    /// the stages are grey.
    #[cfg(feature = "gui")]
    pub fn stage_beside(&self, parking: &Parking, stage: Stage) -> Colour {
        match (Self::staged_class(parking), stage) {
            (Some(_), _) => self.stage(stage),
            (_, Stage::Fine) => self.text,
            _ => self.faint_text,
        }
    }

    /// Finds the class of size whose discs are coloured by their stage. The first size is, unless a mixture is
    /// arriving, so equal discs keep their colours when another size joins them.
    pub fn staged_class(parking: &Parking) -> Option<usize> {
        let is_one_arriving = parking.recipe().mixture.sizes().len() == 1;
        parking.seniority()?.iter().position(|&rank| rank == 0).filter(|_| is_one_arriving)
    }

    /// Returns the number of the series whose colour a class of size has. It goes by the order in which the sizes
    /// came, so a size keeps its colour when another is added.
    pub fn series_of_class(parking: &Parking, class: usize) -> usize {
        let rank = parking.seniority().map_or(class, |ranks| ranks[class]);
        if Self::staged_class(parking).is_some() { SERIES_BESIDE_STAGES[rank] } else { rank }
    }

    /// Returns the colour of one of a parking's classes of size. One that is coloured by stage has its first disc's.
    pub fn size(&self, parking: &Parking, class: usize) -> Colour {
        match parking.arrivals().first().filter(|_| Self::staged_class(parking) == Some(class)) {
            Some(first) => self.stage(first.stage()),
            None => self.series[Self::series_of_class(parking, class)],
        }
    }

    /// Returns a disc's tone, which numbers its hue and shade together. The shade follows from the disc's own number,
    /// so all its copies share it.
    pub fn tone_of(parking: &Parking, disc: usize) -> usize {
        // The first few discs all differ in shade, which matters most where there are few.
        let shade = if disc < Self::SHADES { disc } else { (mix(0, disc as u64) % Self::SHADES as u64) as usize };
        let class = parking.class_of(parking.radius_of(disc));
        let hue = match parking.classes().len() == 1 || Self::staged_class(parking) == Some(class) {
            true => parking.arrivals()[disc].stage() as usize,
            false => Self::HUES - MAX_SIZES + Self::series_of_class(parking, class),
        };
        hue * Self::SHADES + shade
    }

    pub fn tone(&self, tone: usize) -> Colour {
        let (hue, shade) = (tone / Self::SHADES, tone % Self::SHADES);
        let Some(series) = hue.checked_sub(self.stages.len()) else { return self.stages[hue][shade] };
        let towards = if self.lightening[shade] > 0.0 { Colour::WHITE } else { rgb(0) };
        self.series[series].mix(towards, self.lightening[shade].abs())
    }

    pub fn disc(&self, parking: &Parking, disc: usize) -> Colour {
        self.tone(Self::tone_of(parking, disc))
    }

    pub fn kind(&self, kind: RegionKind) -> Colour {
        self.kinds[kind as usize]
    }

    /// Returns the colour for a chance, on a log scale from 1 in 10,000 to 1.
    pub fn chance(&self, chance: f64) -> Colour {
        let place = (chance.log10() / 2.0 + 2.0).clamp(0.0, 2.0);
        let step = (place as usize).min(1);
        self.chances[step].mix(self.chances[step + 1], place - step as f64)
    }

    pub fn seam(&self, pair: usize) -> Colour {
        self.seams[pair % self.seams.len()]
    }

    pub fn wall(&self) -> Colour {
        self.text
    }

    pub fn boundary(&self, in_loop: u32) -> Colour {
        self.boundaries[in_loop as usize % self.boundaries.len()]
    }

    pub fn series(&self, index: usize) -> Colour {
        self.series[index % self.series.len()]
    }
}
