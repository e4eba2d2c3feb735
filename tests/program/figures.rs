//! Figures for print have their size on paper in every format, and Poppler reads a PDF as the picture that the PNG is.

use std::fs;

use tempfile::tempdir;

use crate::{assert_fails, discpark, succeed};

const PARK: &str = "park --ratio 5 --seed 1 --stop-after 9";

#[test]
fn a_png_and_an_svg_say_how_wide_they_are_on_paper() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let word = |bytes: &[u8], at: usize| u32::from_be_bytes(bytes[at..at + 4].try_into().unwrap());
    for (flags, pixels) in [("", [600, 600]), ("--size 400x200", [400, 200]), ("--size 400x200 --dpi 100", [200, 100])]
    {
        succeed(folder, &format!("{PARK} --space square --width-mm 50.8 {flags} -o a.png"));
        let png = fs::read(folder.join("a.png")).unwrap();
        assert_eq!(([word(&png, 16), word(&png, 20)], &png[37..41]), (pixels, &b"pHYs"[..]));
        assert_eq!(word(&png, 41), (f64::from(pixels[0]) / 0.0508).round() as u32);
    }
    succeed(folder, &format!("{PARK} --space square --width-mm 85 --size 400x200 --marks tile,Discs -o a.svg"));
    let svg = fs::read_to_string(folder.join("a.svg")).unwrap();
    assert!(svg.contains(r#"width="85mm" height="42.5mm""#) && svg.contains(r#"id="discs""#) && !svg.contains("arcs"));
}

#[test]
fn a_figure_that_cannot_be_made_is_refused_with_the_cause() {
    let folder = tempdir().unwrap();
    for (flags, cause) in [
        ("--width-mm 5 -o a.pdf", "from 20 to 2000"),
        ("--dpi 300 -o a.pdf", "--width-mm"),
        ("--width-mm 2000 --dpi 2400 -o a.pdf", "pixels"),
        ("--width-mm 85 -o a.gif", "millimetres"),
        ("--scale-bar --view solid -o a.pdf", "needs the map"),
        ("--scale-bar 500 -o a.pdf", "not 500"),
        ("--unit mm -o a.pdf", "--scale-bar"),
        ("--marks disks -o a.pdf", "selection"),
        ("--crop --animate turn -o a.gif", "no one outline"),
        ("--crop --size 2000 -o a.png", "pixels"),
    ] {
        assert_fails(&mut discpark(folder.path(), &format!("{PARK} --space torus:1x20 {flags}")), 2, cause);
    }
    fs::write(folder.path().join("a.csv"), "x,y\n-0.5,-0.9\n0.5,0.9\n").unwrap();
    let walk = "render a.csv --space square --radius 0.4 --select strip --animate walk --crop -o a.gif";
    assert_fails(&mut discpark(folder.path(), walk), 2, "leaves the tile");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[cfg(target_os = "linux")]
mod pdf {
    use std::{path::Path, process::Command};

    use resvg::tiny_skia::Pixmap;

    use super::*;

    /// Two painters smooth edges differently, so pictures are compared by the means of blocks of this side. No mean may
    /// differ by more than `MOST_DIFFERENCE` of 255, which a missing letter or line would exceed.
    const BLOCK: usize = 12;
    const MOST_DIFFERENCE: f64 = 24.0;
    /// Poppler moves letters and images to whole pixels, so it paints with this many along each of the PNG's.
    const FINER: u32 = 3;

    /// Runs one of Poppler's programs, which must find no fault in the file.
    fn poppler(folder: &Path, line: &str) -> String {
        let mut words = line.split(' ');
        let output = Command::new(words.next().unwrap()).args(words).current_dir(folder).output();
        let output = output.expect("Poppler is missing; scripts/test installs it");
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
        crate::stdout(output)
    }

    fn block_means(path: &Path, block: usize) -> Vec<f64> {
        let image = Pixmap::load_png(path).unwrap();
        let (width, across) = (image.width() as usize, (image.width() as usize).div_ceil(block));
        let mut means = vec![0.0; 4 * across * (image.height() as usize).div_ceil(block)];
        for (index, &part) in image.data().iter().enumerate() {
            let (x, y) = (index / 4 % width, index / 4 / width);
            means[4 * (y / block * across + x / block) + index % 4] += f64::from(part) / (block * block) as f64;
        }
        means
    }

    #[test]
    fn it_shows_what_the_png_does_and_carries_its_text() {
        let folder = tempdir().unwrap();
        let folder = folder.path();
        succeed(folder, "sweep --space square --log-ratio 0:1:0.25 --samples 20 -o sweep.csv");
        for (command, words) in [
            (format!("{PARK} --space octagon --crop --legend --title Möbius --scale-bar 1 --unit µm"), "Möbius 1 µm"),
            (format!("{PARK} --space sphere --view both --size 1200x600 --title Two"), "Two"),
            ("plot sweep.csv --kind mean".into(), "Square ε/ρ fewest"),
        ] {
            for name in ["a.pdf", "a.png"] {
                succeed(folder, &format!("{command} --theme paper --width-mm 101.6 -o {name}"));
            }
            let png = Pixmap::load_png(folder.join("a.png")).unwrap();
            let [dpi, width, height] = [300, png.width(), png.height()].map(|pixels| FINER * pixels);
            assert!(poppler(folder, "pdfinfo a.pdf").contains(" 288 x "));
            assert!(poppler(folder, "pdffonts a.pdf").contains("yes yes yes"));
            let text = poppler(folder, "pdftotext a.pdf -");
            assert!(words.split(' ').all(|word| text.contains(word)), "{text}");
            poppler(folder, &format!("pdftoppm -png -singlefile -r {dpi} -W {width} -H {height} a.pdf b"));
            let ours = block_means(&folder.join("a.png"), BLOCK);
            let theirs = block_means(&folder.join("b.png"), BLOCK * FINER as usize);
            let most = ours.iter().zip(&theirs).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            assert!(ours.len() == theirs.len() && most <= MOST_DIFFERENCE, "{command}: {most}");
        }
    }

    #[test]
    fn many_discs_go_into_several_streams() {
        let folder = tempdir().unwrap();
        succeed(folder.path(), "park --space square --discs 40000 --seed 1 --crop --marks discs --title End -o a.pdf");
        assert!(poppler(folder.path(), "pdftotext a.pdf -").contains("End"));
    }
}
