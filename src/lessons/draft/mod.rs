//! A lesson while it is being made.
//!
//! A scene's words, labels and try are held in a form that suits editing. All its other keys are held as the file has
//! them, so that a key for which the editor has no control comes out as it went in.

mod change;
mod conditions;
mod picture;
#[cfg(test)]
mod tests;
mod writing;

use std::sync::Arc;

pub(crate) use change::{Change, Field};
use conditions::Condition;
pub(crate) use conditions::Recorded;
pub(crate) use picture::point_in_words;
use serde::{Deserialize, de::DeserializeOwned};
use toml::{Table, Value};

use super::{Action, Label, Lesson, Prose, Scene, Tab, prose, reading::VERSION, scene::TypedLabel};
use crate::{
    Space,
    error::{Error, Result, bad_input},
};

const UNTITLED: &str = "Untitled lesson";

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Draft {
    pub title: String,
    pub summary: String,
    pub scenes: Vec<DraftScene>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct DraftScene {
    pub title: String,
    pub text: Prose,
    pub question: Option<Question>,
    /// These are the words of the try.
    pub task: Option<Prose>,
    pub play: bool,
    pub panel: Option<Tab>,
    show_me: Vec<String>,
    /// Each goal of the try is held as its separate conditions.
    done: Vec<Vec<Condition>>,
    labels: Vec<Table>,
    /// These are all the other keys. Copies of the scene share them, since they may list thousands of discs.
    keys: Arc<Table>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Question {
    pub ask: Prose,
    pub choices: Vec<String>,
    /// The right choice is counted from 0.
    pub right: Option<usize>,
    pub answer: Prose,
}

/// Takes a key out of a table, and reads its value.
fn take<T: DeserializeOwned + Default>(table: &mut Table, key: &str) -> Result<T> {
    let value = table.remove(key).map(T::deserialize).transpose();
    value.map(Option::unwrap_or_default).map_err(|error| bad_input!("{key}: {}", error.message()))
}

impl Draft {
    /// Makes a draft that says all that a lesson says, in the latest version of the format.
    pub fn of(lesson: &Lesson) -> Result<Self> {
        let mut draft = Self::read(&lesson.text)?;
        for (own, scene) in draft.scenes.iter_mut().zip(lesson.scenes()) {
            if scene.implies_targets() {
                own.show_targets();
            }
            if scene.has_old_seed() {
                own.leave_earlier_version(scene);
            }
        }
        Ok(draft)
    }

    /// Reads a draft. It need not be a lesson yet, and may even have no scene.
    pub fn read(text: &str) -> Result<Self> {
        let mut root: Table = prose::lower_case_settings(text)
            .parse()
            .map_err(|error: toml::de::Error| bad_input!("{}", error.message()))?;
        let version = take::<Option<u64>>(&mut root, "version")?.unwrap_or(1);
        if version > VERSION {
            return Err(bad_input!("lesson format version {version} is newer than this discpark: please upgrade"));
        }
        let scenes = take::<Vec<Table>>(&mut root, "scene")?.into_iter().map(|keys| DraftScene::read(keys, version));
        let scenes = scenes.collect::<Result<_>>()?;
        Ok(Self { title: take(&mut root, "title")?, summary: take(&mut root, "summary")?, scenes })
    }

    /// Writes the draft just as it is, with whatever is still blank.
    pub fn text(&self) -> String {
        let mut root = Table::from_iter([("title".into(), self.title.as_str().into())]);
        root.insert("version".into(), Value::Integer(VERSION as i64));
        if !self.summary.is_empty() {
            root.insert("summary".into(), self.summary.as_str().into());
        }
        let scenes = self.scenes.iter().map(|scene| format!("\n[[scene]]\n{}", writing::lines(&scene.table())));
        writing::lines(&root) + &scenes.collect::<String>()
    }

    /// Returns the title, or words that stand in for one.
    pub fn name(&self) -> &str {
        Some(self.title.trim()).filter(|title| !title.is_empty()).unwrap_or(UNTITLED)
    }

    /// Makes the lesson, which leaves out what is still blank. An error names its scene, since the author sees no lines.
    pub fn lesson(&self) -> Result<Lesson> {
        if self.scenes.is_empty() {
            return Err(bad_input!("The lesson has no scene yet."));
        }
        let scenes = self.scenes.iter().map(DraftScene::without_blanks).collect();
        let tidy = Self { title: self.name().into(), summary: self.summary.trim().into(), scenes };
        let lesson = Lesson::checked(&tidy.text()).map_err(|error| tidy.fault().unwrap_or(error))?;
        Ok(Lesson { is_draft: true, ..lesson })
    }

    fn fault(&self) -> Option<Error> {
        self.scenes.iter().enumerate().find_map(|(index, scene)| {
            let error = scene.scene().and_then(|scene| Ok(scene.check()?)).err()?;
            Some(bad_input!("Scene {}: {error}", index + 1))
        })
    }
}

impl DraftScene {
    fn read(mut keys: Table, version: u64) -> Result<Self> {
        let mut words =
            |key| take::<Option<String>>(&mut keys, key)?.map(|text| Prose::parse(&text, version)).transpose();
        let (text, task, ask, answer) = (words("text")?, words("try")?, words("ask")?, words("answer")?);
        let choices = take(&mut keys, "choices")?;
        let right = take::<usize>(&mut keys, "right")?.checked_sub(1);
        Ok(Self {
            title: take(&mut keys, "title")?,
            text: text.unwrap_or_default(),
            question: ask.map(|ask| Question { ask, choices, right, answer: answer.unwrap_or_default() }),
            task,
            play: take(&mut keys, "play")?,
            panel: take(&mut keys, "panel")?,
            show_me: take(&mut keys, "show_me")?,
            done: take::<Vec<Table>>(&mut keys, "done")?.into_iter().map(Condition::split).collect(),
            labels: take(&mut keys, "label")?,
            keys: keys.into(),
        })
    }

    /// Gathers all the scene's keys, as the file has them.
    fn table(&self) -> Table {
        let mut table = Table::clone(&self.keys);
        let mut put = |key: &str, value: Option<Value>| {
            let is_empty = |value: &Value| value.as_array().is_some_and(Vec::is_empty);
            table.extend(value.filter(|value| !is_empty(value)).map(|value| (key.to_owned(), value)));
        };
        put("title", (!self.title.is_empty()).then(|| self.title.as_str().into()));
        put("text", Some(self.text.written().into()));
        if let Some(Question { ask, choices, right, answer }) = &self.question {
            put("ask", Some(ask.written().into()));
            put("choices", Some(choices.clone().into()));
            put("right", right.map(|right| Value::Integer(right as i64 + 1)));
            put("answer", (!answer.text().is_empty()).then(|| answer.written().into()));
        }
        put("try", self.task.as_ref().map(|task| task.written().into()));
        put("show_me", Some(self.show_me.clone().into()));
        put("done", Some(self.done.iter().map(|goal| Condition::join(goal)).collect::<Vec<_>>().into()));
        put("play", self.play.then_some(true.into()));
        put("panel", self.panel.map(|tab| tab.to_string().to_lowercase().into()));
        put("label", Some(self.labels.clone().into()));
        table
    }

    fn without_blanks(&self) -> Self {
        let mut scene = self.clone();
        if let Some(question) = &mut scene.question {
            while let Some(blank) = question.choices.iter().position(|choice| choice.trim().is_empty()) {
                question.remove_choice(blank);
            }
        }
        scene.question.take_if(|it| it.ask.is_blank() && it.choices.is_empty() && it.answer.is_blank());
        scene.task.take_if(|task| task.is_blank() && (self.done.is_empty() || !self.show_me.is_empty()));
        scene
    }

    /// Reads the scene as a lesson would have it, without setting it up.
    pub fn scene(&self) -> Result<Scene> {
        let alone = Draft { scenes: vec![self.clone()], ..Draft::default() };
        Lesson::parse(&alone.text())?.scenes.pop().ok_or_else(|| bad_input!("the scene is missing"))
    }

    /// Says whether two copies of a scene are known to have the same discs and view. It takes no time.
    pub fn shares_picture_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.keys, &other.keys)
    }

    /// Lists the labels, for the scene's own space.
    pub fn labels(&self, space: Space) -> Result<Vec<Label>> {
        let read =
            |keys: &Table| TypedLabel::deserialize(keys.clone()).map_err(|error| bad_input!("{}", error.message()));
        self.labels.iter().map(|keys| read(keys)?.on(space)).collect()
    }

    /// Lists the words of each label, and what sort of mark it has.
    pub fn label_words(&self) -> impl ExactSizeIterator<Item = (&str, &'static str)> {
        self.labels.iter().map(|keys| {
            let sorts = [("to", "Line"), ("centre", "Circle"), ("center", "Circle")];
            let sort = sorts.into_iter().find(|(key, _)| keys.contains_key(*key)).map_or("Point", |sort| sort.1);
            (keys.get("text").and_then(Value::as_str).unwrap_or_default(), sort)
        })
    }

    /// Lists what Show me does.
    pub fn actions(&self) -> impl Iterator<Item = Action> {
        self.show_me.iter().filter_map(|command| command.parse().ok())
    }

    pub fn has_try(&self) -> bool {
        self.task.is_some() || self.is_recorded()
    }

    pub fn is_recorded(&self) -> bool {
        !self.show_me.is_empty() || !self.done.is_empty()
    }

    /// Words the conditions of each of the try's goals.
    pub fn conditions(&self) -> Vec<Vec<String>> {
        self.done.iter().map(|goal| goal.iter().map(Condition::in_words).collect()).collect()
    }

    pub fn tie_count(&self) -> usize {
        let question = self.question.iter().flat_map(|question| [&question.ask, &question.answer]);
        std::iter::once(&self.text).chain(&self.task).chain(question).map(|prose| prose.ties().len()).sum()
    }

    fn all_prose(&mut self) -> impl Iterator<Item = &mut Prose> {
        let question = self.question.iter_mut().flat_map(|question| [&mut question.ask, &mut question.answer]);
        std::iter::once(&mut self.text).chain(&mut self.task).chain(question)
    }
}

impl Question {
    fn remove_choice(&mut self, choice: usize) {
        if choice < self.choices.len() {
            self.choices.remove(choice);
            self.right = self.right.and_then(|right| index_without(right, choice));
        }
    }
}

/// Finds the index that an item of a list has once the item `removed` has gone, unless it is that item.
fn index_without(index: usize, removed: usize) -> Option<usize> {
    (index != removed).then(|| index - usize::from(index > removed))
}
