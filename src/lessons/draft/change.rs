//! The changes that an author makes to a draft.

use std::ops::Range;

use super::{Draft, DraftScene, Question, Recorded, index_without, picture::label_keys};
use crate::{
    Space,
    error::{Result, bad_input},
    lessons::{Label, Prose, Tab, Thing, reading::MAX_SCENES},
};

/// A new question has this many blank choices.
const FIRST_CHOICES: usize = 2;

/// A place where an author types. All but the first two are in a scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Field {
    LessonTitle,
    Summary,
    Title,
    Text,
    Ask,
    Choice(usize),
    Answer,
    Try,
    Label(usize),
}

/// A change to one scene, or to the draft's own words. Everything is counted from 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Change {
    /// Gives a field its new text, in which the typing ended at the byte `caret`.
    Type {
        field: Field,
        text: String,
        caret: usize,
    },
    /// Ties some bytes of a field's text to a thing, or unties them.
    Tie {
        field: Field,
        words: Range<usize>,
        thing: Option<Thing>,
    },
    AddQuestion,
    RemoveQuestion,
    AddChoice,
    RemoveChoice(usize),
    Right(Option<usize>),
    AddTry,
    RemoveTry,
    Record(Recorded),
    RemoveCondition {
        goal: usize,
        condition: usize,
    },
    /// Adds a label that was placed on a map of this space at this zoom.
    AddLabel {
        label: Label,
        space: Space,
        zoom: f64,
    },
    RemoveLabel(usize),
    Play(bool),
    Panel(Option<Tab>),
}

impl Draft {
    /// Puts a scene at a place in the lesson.
    pub fn insert(&mut self, index: usize, scene: DraftScene) -> Result<()> {
        if self.scenes.len() >= MAX_SCENES {
            return Err(bad_input!("A lesson has {MAX_SCENES} scenes at most."));
        }
        self.scenes.insert(index.min(self.scenes.len()), scene);
        Ok(())
    }

    /// Makes a change. One to a part that is not there does nothing.
    pub fn change(&mut self, scene: usize, change: Change) {
        match (change, self.scenes.get_mut(scene)) {
            (Change::Type { field: Field::LessonTitle, text, .. }, _) => self.title = text,
            (Change::Type { field: Field::Summary, text, .. }, _) => self.summary = text,
            (change, Some(scene)) => _ = scene.change(change),
            (_, None) => {}
        }
    }
}

impl DraftScene {
    /// Returns the text of a field whose words can be tied, if the scene has that field.
    pub fn prose(&self, field: Field) -> Option<&Prose> {
        match field {
            Field::Text => Some(&self.text),
            Field::Ask => Some(&self.question.as_ref()?.ask),
            Field::Answer => Some(&self.question.as_ref()?.answer),
            Field::Try => self.task.as_ref(),
            _ => None,
        }
    }

    fn prose_mut(&mut self, field: Field) -> Option<&mut Prose> {
        match field {
            Field::Text => Some(&mut self.text),
            Field::Ask => Some(&mut self.question.as_mut()?.ask),
            Field::Answer => Some(&mut self.question.as_mut()?.answer),
            Field::Try => Some(self.task.get_or_insert_default()),
            _ => None,
        }
    }

    /// Makes a change, unless the part that it is to is not there.
    fn change(&mut self, change: Change) -> Option<()> {
        match change {
            Change::Type { field: Field::Title, text, .. } => self.title = text,
            Change::Type { field: Field::Choice(choice), text, .. } => {
                *self.question.as_mut()?.choices.get_mut(choice)? = text;
            }
            Change::Type { field: Field::Label(label), text, .. } => {
                self.labels.get_mut(label)?.insert("text".into(), text.into());
            }
            Change::Type { field, text, caret } => self.prose_mut(field)?.retype(&text, caret),
            Change::Tie { field, words, thing } => self.prose_mut(field)?.tie(words, thing),
            Change::AddQuestion => {
                let choices = vec![String::new(); FIRST_CHOICES];
                self.question.get_or_insert(Question { choices, ..Question::default() });
            }
            Change::RemoveQuestion => self.question = None,
            Change::AddChoice => self.question.as_mut()?.choices.push(String::new()),
            Change::RemoveChoice(choice) => self.question.as_mut()?.remove_choice(choice),
            Change::Right(right) => {
                let question = self.question.as_mut()?;
                question.right = right.filter(|&right| right < question.choices.len());
            }
            Change::AddTry => _ = self.task.get_or_insert_default(),
            Change::RemoveTry => {
                self.task = None;
                self.forget_try();
            }
            Change::Record(recorded) => self.record(recorded),
            Change::RemoveCondition { goal, condition } => {
                self.done.get_mut(goal).filter(|goal| condition < goal.len())?.remove(condition);
                self.done.retain(|goal| !goal.is_empty());
            }
            Change::AddLabel { label, space, zoom } => self.labels.push(label_keys(&label, space, zoom)),
            Change::RemoveLabel(label) if label < self.labels.len() => self.remove_label(label),
            Change::RemoveLabel(_) => {}
            Change::Play(play) => self.play = play,
            Change::Panel(panel) => self.panel = panel,
        }
        Some(())
    }

    fn record(&mut self, Recorded { commands, goal }: Recorded) {
        self.show_me = commands;
        self.done = if goal.is_empty() { Vec::new() } else { vec![goal] };
        self.drop_claims_of_try();
    }

    fn remove_label(&mut self, removed: usize) {
        self.labels.remove(removed);
        let renumbered = |thing| match thing {
            Thing::Label(label) => index_without(label, removed).map(Thing::Label),
            other => Some(other),
        };
        self.all_prose().for_each(|prose| prose.retie(renumbered));
    }
}
