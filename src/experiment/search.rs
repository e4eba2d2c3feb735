//! Looks through seeds for a run with a given property.

use crate::{Parking, RegionKind, parking::Event};

/// Runs seeds from that of `parking` upwards until `accept` likes a state, which it is shown after each disc and at
/// the end. `go_on` is told the number of finished seeds, often, and can give up.
fn search(
    mut parking: Parking,
    mut go_on: impl FnMut(u64) -> bool,
    accept: impl Fn(&Parking) -> bool,
) -> Option<Parking> {
    let first = parking.seed();
    for tried in 0.. {
        parking.restart(first.wrapping_add(tried));
        while !parking.has_ended() {
            if !go_on(tried) {
                return None;
            }
            if matches!(parking.step(), Event::Parked(_) | Event::Complete) && accept(&parking) {
                return Some(parking);
            }
        }
    }
    None
}

/// Finds a run that has a region of this kind, and stops it at that disc.
///
/// Large parkings are looked at two hundred times each, rather than after every disc.
#[cfg(feature = "gui")]
pub(crate) fn with_region(parking: Parking, kind: RegionKind, go_on: impl FnMut(u64) -> bool) -> Option<Parking> {
    with_region_within(parking, kind, f64::INFINITY, go_on)
}

/// Finds a run that has a region of this kind and of no more than this area, and stops it at that disc.
pub(crate) fn with_region_within(
    parking: Parking,
    kind: RegionKind,
    area: f64,
    go_on: impl FnMut(u64) -> bool,
) -> Option<Parking> {
    let wanted = |region: &crate::Region| region.kind() == kind && region.area() <= area;
    let stride = (parking.recipe().expected_discs() / 200.0).ceil() as usize;
    search(parking, go_on, |now| {
        !now.has_ended() && now.len().is_multiple_of(stride) && now.regions().iter().any(wanted)
    })
}

/// Finds a complete parking of exactly this many discs.
#[cfg(feature = "gui")]
pub(crate) fn with_count(parking: Parking, discs: usize, go_on: impl FnMut(u64) -> bool) -> Option<Parking> {
    search(parking, go_on, |now| now.has_ended() && now.len() == discs)
}
