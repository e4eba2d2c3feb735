//! Reads a lesson's text, and reports each mistake with its line.

use serde::{Deserialize, Serialize, de::IntoDeserializer};
use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use super::{Lesson, Scene, prose};
use crate::{
    error::{Error, Result, bad_input},
    progress::Progress,
    spec::{self, RunSpec, ViewSpec},
};

pub(super) const VERSION: u64 = 3;
pub(super) const MAX_SCENES: usize = 200;
/// A scene has these keys from version 3 on.
const KEYS_OF_VERSION_3: [&str; 4] = ["radii", "stages", "right", "done"];

/// Where a scene is in its text, as offsets in bytes.
struct SceneSource {
    heading: usize,
    keys: Vec<(String, usize)>,
}

/// Checking a lesson settles the seed of each of its scenes, which before version 3 may not be the one in the text.
#[derive(Serialize, Deserialize)]
pub(crate) struct Seeds(Vec<u64>);

impl Lesson {
    /// Reads a lesson, but does not look for the mistakes that only setting its scenes up would find.
    pub fn parse(text: &str) -> Result<Self> {
        Ok(read(text)?.0)
    }

    /// Reads a lesson and checks it.
    pub fn checked(text: &str) -> Result<Self> {
        let mut lesson = Self::parse(text)?;
        lesson.use_seeds(&Self::check(text, &Progress::default())?);
        Ok(lesson)
    }

    /// Sets each scene of a lesson up once, to find its mistakes.
    pub fn check(text: &str, progress: &Progress) -> Result<Seeds> {
        let (mut lesson, sources) = read(text)?;
        let count = sources.len();
        progress.begin("checking the lesson");
        for (scene, source) in lesson.scenes.iter_mut().zip(sources) {
            if progress.is_cancelled() {
                return Err(bad_input!("the lesson was not checked to its end"));
            }
            scene.check_or_reseed().map_err(|fault| {
                // The fault is at its first key, if the scene has one of them, and else at the scene's heading.
                let keys = source.keys.iter().filter(|(key, _)| fault.keys.contains(&key.as_str()));
                at(text, keys.map(|&(_, offset)| offset).min().unwrap_or(source.heading), fault.error)
            })?;
            progress.advance(count);
        }
        Ok(Seeds(lesson.scenes().map(Scene::seed).collect()))
    }

    pub fn use_seeds(&mut self, seeds: &Seeds) {
        self.scenes.iter_mut().zip(&seeds.0).for_each(|(scene, &seed)| scene.set_seed(seed));
    }
}

fn read(text: &str) -> Result<(Lesson, Vec<SceneSource>)> {
    if let Some(offset) = text.find('\u{fffd}') {
        return Err(at(text, offset, "the text is not UTF-8; save the file as UTF-8"));
    }
    let offset_of = |error: &toml::de::Error| error.span().map_or(0, |span| span.start);
    let complain = |error: toml::de::Error| at(text, offset_of(&error), error.message());
    let lower = prose::lower_case_settings(text);
    let mut root = DeTable::parse(&lower).map_err(complain)?;

    let version = match root.get_mut().remove("version") {
        None => 1,
        Some(value) => match (value.span().start, u64::deserialize(value.into_deserializer()).map_err(complain)?) {
            (offset, 0) => return Err(at(text, offset, "there is no version 0")),
            (_, version @ ..=VERSION) => version,
            (_, version) => {
                return Err(bad_input!("lesson format version {version} is newer than this discpark: please upgrade"));
            }
        },
    };

    // The keys of the run and the view are taken out of each scene, so that what is left can be held to the scene's own.
    let (run_keys, view_keys) = (spec::keys::<RunSpec>(), spec::keys::<ViewSpec>());
    let (mut sources, mut specs) = (Vec::new(), Vec::new());
    if let Some(DeValue::Array(scenes)) = root.get_mut().get_mut("scene").map(Spanned::get_mut) {
        for scene in scenes.iter_mut() {
            let span = scene.span();
            let DeValue::Table(table) = scene.get_mut() else {
                return Err(at(text, span.start, "a scene is a table of keys"));
            };
            let keys = table.keys().map(|key| (key.get_ref().to_string(), key.span().start)).collect();
            sources.push(SceneSource { heading: span.start, keys });
            let mut take = |keys: &[String]| {
                let taken = keys.iter().filter_map(|key| table.remove_entry(key.as_str()));
                Spanned::new(span.clone(), taken.collect::<DeTable>()).into_deserializer()
            };
            let run = RunSpec::deserialize(take(&run_keys)).map_err(complain)?;
            specs.push((run, ViewSpec::deserialize(take(&view_keys)).map_err(complain)?));
        }
    }

    let mut keys_of_scenes = sources.iter().flat_map(|source| &source.keys);
    if let Some((key, offset)) = keys_of_scenes.find(|(key, _)| version < 3 && KEYS_OF_VERSION_3.contains(&&**key)) {
        return Err(at(text, *offset, format!("{key} needs the line version = 3 at the top of the file")));
    }

    let mut lesson = Lesson::deserialize(root.into_deserializer()).map_err(|error| {
        let mut keys_of_scenes = sources.iter().flat_map(|source| &source.keys);
        if keys_of_scenes.any(|&(_, offset)| offset == offset_of(&error)) && error.message().starts_with("unknown") {
            let others = [&run_keys[..], &view_keys].concat().join("`, `");
            return at(text, offset_of(&error), format!("{}, `{others}`", error.message()));
        }
        complain(error)
    })?;
    if !(1..=MAX_SCENES).contains(&lesson.scenes.len()) {
        return Err(at(text, 0, format!("a lesson needs from 1 to {MAX_SCENES} [[scene]] tables")));
    }
    for (scene, (run, view)) in lesson.scenes.iter_mut().zip(specs) {
        scene.describe_with(run, view, version);
    }
    lesson.text = text.into();
    Ok((lesson, sources))
}

/// Makes an error that names the line of an offset in the text.
fn at(text: &str, offset: usize, message: impl std::fmt::Display) -> Error {
    let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
    bad_input!("line {line}: {message}")
}
