//! Fills a walled field that already has two discs, looks at its last hole, and sets it beside a sweep.
//!
//! `cargo run --release --no-default-features --example field`

use discpark::{Error, Parking, Space, Stage};

fn main() -> Result<(), Error> {
    let (field, radius): (Space, f64) = ("box:640x480".parse()?, 30.0);
    let mut parking = Parking::from_centres(field, radius, [[100.0, 100.0, 1.0], [500.0, 300.0, 1.0]], 1)?;
    parking.set_n_coarse(Some(1000))?;
    while parking.regions().len() > 1 || parking.density() < 0.3 {
        parking.park_one();
    }
    for region in parking.regions() {
        println!("a {} of area {:.3} is left, between these arcs:", region.kind(), region.area());
        for arc in region.boundary() {
            println!("  of disc {}, from {:.1?} to {:.1?}", arc.disc(), arc.point_at(0.0), arc.point_at(1.0));
        }
    }

    parking.finish();
    for disc in parking.discs().filter(|disc| disc.stage == Stage::Fine) {
        println!("{:.1?} parked in the fine stage, at time {:.0}", disc.centre, disc.time);
    }

    let path = std::env::temp_dir().join("discpark-field.json");
    parking.save(&path)?;
    let opened = Parking::open(&path)?;
    println!("{} holds {} discs", path.display(), opened.discs().len());

    for tally in discpark::sweep(&[field], &[field.inradius() / radius], 1000, 1)? {
        let (mean, error) = tally.mean();
        println!("an empty {} takes {mean:.2} ± {error:.2}", tally.space());
    }
    Ok(())
}
