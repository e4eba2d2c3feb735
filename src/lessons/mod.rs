//! Guided lessons: TOML files of scenes, each of which sets up the window and says what to notice.

mod action;
mod claims;
mod draft;
mod goal;
mod on_show;
mod prose;
mod reading;
mod readout;
mod scene;

use std::{
    path::Path,
    sync::{Arc, LazyLock},
};

pub(crate) use action::{Action, MAX_REPEATS};
pub(crate) use draft::{Change, Draft, DraftScene, Field, Question, Recorded, point_in_words};
pub(crate) use goal::{Deed, Goal, Pointing, reaches_edge};
pub(crate) use on_show::{OnShow, Pace, look_alike};
pub(crate) use prose::{Prose, Thing, Tie, TiedWords};
pub(crate) use reading::Seeds;
pub(crate) use readout::Readout;
pub(crate) use scene::{Ending, Grain, Label, Scene, Statistics, Tab};
use serde::Deserialize;

use crate::{
    error::{Result, bad_input},
    files::read_text,
    platform::disk,
    progress::Progress,
};

macro_rules! embedded {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../assets/lessons/", $name, ".toml")))),*] };
}

/// Each built-in lesson is listed with its name and its text, in teaching order.
const BUILT_IN: [(&str, &str); 12] = embedded!(
    "parking",
    "stall",
    "coarse-to-fine",
    "gluing",
    "regions",
    "rectangles",
    "always-four",
    "tetrahedra",
    "always-three",
    "rare-three",
    "curvature",
    "mixtures"
);

const GALLERY: &str = include_str!("../../assets/gallery.toml");

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Lesson {
    pub title: String,
    #[serde(default)]
    pub summary: String,
    /// This built-in name or path opens the lesson again.
    #[serde(skip)]
    pub source: String,
    /// The lesson was read from this text.
    #[serde(skip)]
    pub text: Arc<str>,
    /// Whether this is the editor's draft, whose scenes count for nobody's progress.
    #[serde(skip)]
    pub is_draft: bool,
    #[serde(rename = "scene")]
    scenes: Vec<Scene>,
}

impl Lesson {
    /// Opens a built-in lesson by name, or else a file that was open before. A page's files cannot have changed since
    /// they were checked, so there only a lesson of an earlier version is checked again, for its scenes to find their
    /// seeds.
    pub fn open(name: &str) -> Result<Self> {
        let mut lesson = Self::open_unchecked(name)?;
        let may_have_changed = disk::HAS_FOLDERS && !lesson.is_built_in();
        if may_have_changed || lesson.scenes().any(Scene::has_old_seed) {
            let seeds = Self::check(&lesson.text, &Progress::default());
            lesson.use_seeds(&seeds.map_err(|error| error.in_file(name.as_ref()))?);
        }
        Ok(lesson)
    }

    /// Opens a built-in lesson by name, or else a file, without setting up its scenes.
    pub fn open_unchecked(name: &str) -> Result<Self> {
        if let Some(lesson) = Self::built_in().iter().find(|known| known.source.eq_ignore_ascii_case(name.trim())) {
            return Ok(lesson.clone());
        }
        let path = Path::new(name);
        if !disk::exists(path) {
            return Err(bad_input!(
                "'{name}' is neither a file nor a built-in lesson: {}",
                BUILT_IN.map(|lesson| lesson.0).join(", ")
            ));
        }
        Self::read_unchecked(path)
    }

    pub fn read_unchecked(path: &Path) -> Result<Self> {
        let lesson = Self::parse(&read_text(path)?).map_err(|error| error.in_file(path))?;
        let source = disk::absolute(path).display().to_string();
        Ok(Self { source, ..lesson })
    }

    /// Lists the gallery's scenes, each of which shows a region that is not a polygon.
    pub fn gallery() -> impl Iterator<Item = &'static Scene> {
        static SCENES: LazyLock<Option<Lesson>> = LazyLock::new(|| Lesson::parse(GALLERY).ok());
        SCENES.iter().flat_map(Self::scenes)
    }

    /// Lists the built-in lessons in teaching order.
    pub fn built_in() -> &'static [Self] {
        static LESSONS: LazyLock<Vec<Lesson>> = LazyLock::new(|| {
            BUILT_IN
                .iter()
                .filter_map(|&(name, text)| Some(Lesson { source: name.into(), ..Lesson::parse(text).ok()? }))
                .collect()
        });
        &LESSONS
    }

    pub fn is_built_in(&self) -> bool {
        Self::built_in().iter().any(|known| known.text == self.text)
    }

    /// Finds the lesson that follows this one, if both are built in.
    pub fn sequel(&self) -> Option<&'static Self> {
        Self::built_in().iter().skip_while(|lesson| lesson.source != self.source).nth(1)
    }

    /// Finds the lesson that comes before this one, if both are built in.
    pub fn prequel(&self) -> Option<&'static Self> {
        Self::built_in().iter().rev().skip_while(|lesson| lesson.source != self.source).nth(1)
    }

    pub fn scenes(&self) -> impl ExactSizeIterator<Item = &Scene> {
        self.scenes.iter()
    }

    /// Names each scene by its words and the lesson's title, so that it is known again wherever it turns up.
    pub fn scene_names(&self) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for Scene { title, text, ask, task, .. } in &self.scenes {
            let [ask, task] = [ask, task].map(|words| words.as_deref().unwrap_or_default());
            let mut name = fingerprint([&self.title, title, text, ask, task]);
            // Scenes with the same words are told apart by their order.
            while names.contains(&name) {
                name = fingerprint([name.as_str()]);
            }
            names.push(name);
        }
        names
    }
}

/// Boils some texts down to sixteen hexadecimal digits, by FNV-1a. They are kept in files, so the rule must not change.
pub(crate) fn fingerprint<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    const START: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x0100_0000_01b3;
    let bytes = texts.into_iter().flat_map(|text| text.bytes().chain([0]));
    format!("{:016x}", bytes.fold(START, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::{
        Space,
        checker::seeded,
        figure::{Colouring, Layer, Panes, solid::SolidLook},
        parking::{Stage, Switch},
    };

    #[test]
    fn every_scene_is_what_its_text_claims() {
        for (name, text) in BUILT_IN.into_iter().chain([("gallery", GALLERY)]) {
            let lesson = Lesson::checked(text).unwrap_or_else(|error| panic!("{name}: {error}"));
            for scene in lesson.scenes() {
                assert!(scene.expect != claims::Claims::default(), "{name}: '{}' claims nothing", scene.title);
                scene.check_statistics().unwrap_or_else(|error| panic!("{name}: '{}': {error}", scene.title));
            }
        }
        assert!(Lesson::gallery().map(Scene::space).take(6).eq(Space::NAMED));
    }

    #[test]
    fn mistakes_are_reported_with_their_line() {
        let lesson =
            |line: &str| format!("title = \"T\"\n\n[[scene]]\ntext = \"x\"\n\n[[scene]]\ntext = \"y\"\n{line}\n");
        let mistakes = [
            ("space = \"cube\"", "cube"),
            ("ratio = 0.5", "at least 1"),
            ("radius = \"pi/\"", "not a number"),
            ("colour = 3", "colour"),
            ("centres = [[0, 0], [0.01, 0]]", "overlap"),
            ("expect = { discs = 2 }", "discs"),
            ("statistics = { samples = 0 }", "samples"),
            ("play = yes", ""),
            ("colour = 3", "colouring"),
            ("zoom = 0", "zoom"),
            ("show = [\"stars\"]", "stars"),
            ("mix = \"1 30\"", "mixture"),
            ("select = \"strip\"", "no strip"),
            ("coverage = 30", "30%"),
            ("show_me = [\"view cube\"]", "cube"),
            ("show_me = [\"fly\"]", "no command"),
            ("show_me = [\"park 1 2 3 4\"]", "two or three"),
            ("label = [{ text = \"a\", at = [1] }]", "a point"),
            ("choices = [\"a\"]", "ask"),
        ];
        for (line, cause) in mistakes {
            let message = Lesson::checked(&lesson(line)).unwrap_err().to_string();
            assert!(message.starts_with("line 8:") && message.contains(cause), "{line}: {message}");
        }
    }

    #[test]
    fn mistakes_in_the_keys_of_version_3_are_reported_with_their_line() {
        let scene = "title = 'T'\n[[scene]]\ntext = 'x'\ntry = 'y'\ncentres = [[0, 0], [0.5, 0]]\n";
        let mistakes = [
            ("radii = [0.1]", "line 7: there are 1 radii for 2"),
            ("radii = [0.1, 0.45]", "line 6: discs of unequal radii overlap"),
            ("radii = [0.1, 0]", "positive"),
            ("stages = [['coarse', 99999999999]]", "line 7: the counts in stages"),
            ("right = 1", "line 7: right is the number"),
            ("done = [{ did = ['fly'] }]", "line 7: unknown variant `fly`"),
            ("done = [{ look = { zoom = 0 } }]", "line 7: the zoom"),
            ("done = [{ disc_near = { at = [[0, 0]], within = 1e9 } }]", "line 7: within"),
            ("show_me = ['look --fly']", "line 7:"),
        ];
        for (line, cause) in mistakes {
            let message = Lesson::checked(&format!("version = 3\n{scene}{line}")).unwrap_err().to_string();
            assert!(message.contains(cause), "{line}: {message}");
        }
        let message = Lesson::checked(&format!("version = 2\n{scene}radii = [0.1, 0.2]")).unwrap_err().to_string();
        assert!(message.starts_with("line 7: radii needs the line version = 3"), "{message}");
    }

    #[test]
    fn every_built_in_question_has_its_right_choice_and_every_try_its_goal() {
        for scene in Lesson::built_in().iter().flat_map(Lesson::scenes) {
            assert_eq!(scene.ask.is_some(), scene.right().is_some(), "{}", scene.title);
            assert_eq!(scene.task.is_some(), !scene.done.is_empty(), "{}", scene.title);
        }
    }

    #[test]
    fn a_version_3_lesson_opens_whole() {
        let lesson = Lesson::checked(include_str!("../../tests/data/v3/lesson.toml")).unwrap();
        let [first, second] = lesson.scenes().collect::<Vec<_>>()[..] else { panic!("two scenes") };
        let parking = first.parking().unwrap();
        let discs = parking.placed().map(|disc| (disc.radius, disc.arrival.stage()));
        assert!(discs.eq([(0.5, Stage::Coarse), (0.25, Stage::Coarse), (0.01, Stage::Given)]));
        let spans =
            [(r"f[x](y) and \pi are text, but ", None), ("this [one]", Some(Thing::Disc(2))), (" is tied.", None)];
        assert_eq!(first.prose(&first.text).spans(), spans);
        assert_eq!((first.right(), first.show_me.len(), first.done.len(), second.done.len()), (Some(1), 6, 2, 4));
    }

    #[test]
    fn letter_case_matters_only_in_prose() {
        let lesson = Lesson::checked(
            "Title = \"Mine\"\n[[SCENE]]\nText = \"\"\"\nKeep = This\n\"\"\"\nSpace = \"SPHERE\"\nPanel = \"Steps\"",
        )
        .unwrap();
        let scene = lesson.scenes().next().unwrap();
        assert_eq!(
            (&*lesson.title, scene.text.trim(), scene.space(), scene.panel),
            ("Mine", "Keep = This", Space::SPHERE, Some(Tab::Steps))
        );
    }

    #[test]
    fn a_version_1_lesson_opens() {
        assert_eq!(Lesson::open("tests/data/v1/lesson.toml").unwrap().scenes().len(), 3);
        // Its brackets are just text, and its regions are coloured by kind.
        let lesson = Lesson::checked("title = 'T'\n[[scene]]\ntext = 'f[x](y)'").unwrap();
        let scene = lesson.scenes().next().unwrap();
        assert_eq!(scene.prose(&scene.text).spans(), [("f[x](y)", None)]);
        assert_eq!(scene.look(&scene.parking().unwrap()).unwrap().colouring, Colouring::Kind);
    }

    #[test]
    fn a_version_2_lesson_opens_whole() {
        let lesson = Lesson::checked(include_str!("../../tests/data/v2/lesson.toml")).unwrap();
        let set_up = |scene: &Scene| scene.parking().map(|parking| (scene.look(&parking).unwrap(), parking)).unwrap();
        let scenes: Vec<_> = lesson.scenes().map(set_up).collect();
        assert!(lesson.scenes().map(|scene| scene.show_me.len()).eq([11, 12, 13, 0]));

        let (look, parking) = &scenes[0];
        assert_eq!((parking.len(), parking.radius(), parking.switch()), (2, 0.4, Switch::PAPER));
        assert_eq!((look.centre, look.heading, look.zoom, look.panes), ([0.25, 0.5, 1.0], 0.0, 2.0, Panes::Both));
        let solid =
            SolidLook { turn: SolidLook::turn_by(20.0, 10.0), glued: 0.5, see_through: true, ..Default::default() };
        assert!(look.solid == solid && look.lifted && look.selected.is_some());
        assert!(look.shows(Layer::ExclusionCircles) && !look.shows(Layer::Markers));

        let (look, parking) = &scenes[1];
        assert_eq!((parking.recipe().mixture.to_string(), parking.seed()), ("1:1 0.5:1 in-turn".into(), 7));
        assert!(parking.is_complete() && look.probe_for(parking) == 0.01 && !look.lifted);
        assert_eq!(scenes[2].0.probe_for(&scenes[2].1), Space::SPHERE.inradius());
    }

    #[test]
    fn before_version_3_a_selected_region_comes_with_its_target() {
        for (version, has_target) in [(1, true), (2, true), (3, false)] {
            let scene = "text = 'x'\nradius = 0.58\ncentres = [[1, 1]]\nselect = 'polygon'";
            let lesson = Lesson::checked(&format!("version = {version}\ntitle = 'T'\n[[scene]]\n{scene}")).unwrap();
            let scene = lesson.scenes().next().unwrap();
            assert_eq!(scene.look(&scene.parking().unwrap()).unwrap().shows(Layer::FineDiscs), has_target);
        }
    }

    #[test]
    fn a_scene_of_an_earlier_version_finds_a_seed_that_bears_its_claims_out() {
        let scene = "title = 'T'\n[[scene]]\ntext = 'x'\nratio = 2\nn_coarse = 0\nrun_to = 'end'\nexpect = { discs = ";
        for version in ["", "version = 2\n"] {
            let rare = Lesson::checked(&format!("{version}{scene}3 }}")).unwrap();
            assert_eq!(rare.scenes().next().unwrap().parking().unwrap().len(), 3);
            assert!(Lesson::checked(&format!("{version}{scene}5 }}")).is_err());
        }
        assert!(Lesson::checked(&format!("version = 3\n{scene}3 }}")).is_err());
    }

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn a_damaged_lesson_is_read_or_refused_with_a_line(at in 0..GALLERY.len(), length in 0..12usize, junk in "[ -~é\n]{0,4}") {
            let mut bytes = GALLERY.as_bytes().to_vec();
            bytes.splice(at..(at + length).min(GALLERY.len()), junk.bytes());
            if let Err(error) = Lesson::checked(&String::from_utf8_lossy(&bytes)) {
                prop_assert!(error.to_string().starts_with("line "), "{error}");
            }
        }
    }
}
