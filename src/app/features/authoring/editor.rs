//! One draft in the editor: the place in it, the way back from each change, and how its scene compares with the picture.

use super::{
    pointing::Aim,
    shelf::{DraftFile, Keeper},
};
use crate::{
    Parking,
    app::features::autosave::Autosave,
    error::Result,
    figure::Look,
    lessons::{Draft, DraftScene, Field, OnShow, Pace, look_alike},
};

const MAX_CHANGES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EditorPage {
    /// The lesson's own words, and the list of its scenes.
    Outline,
    Scene,
}

/// How the picture on show compares with the scene's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Likeness {
    Same,
    OtherView,
    OtherDiscs,
}

/// A scene as it first shows itself.
pub(super) struct Staged {
    pub parking: Parking,
    pub look: Look,
    pace: Pace,
}

impl Staged {
    fn of(scene: &DraftScene) -> Result<Self> {
        let scene = scene.scene()?;
        let parking = scene.parking()?;
        Ok(Self { look: scene.look(&parking)?, parking, pace: scene.pace() })
    }
}

pub(crate) struct Editor {
    pub draft: Draft,
    /// This scene is the one in hand, if the draft has any.
    pub index: usize,
    pub page: EditorPage,
    /// The next click on the picture is for this.
    pub aim: Option<Aim>,
    pub likeness: Likeness,
    /// These words say what the last change took away, if it took anything.
    pub loss: Option<String>,
    earlier: Vec<(Draft, usize)>,
    later: Vec<(Draft, usize)>,
    /// All that is typed in one field at a stretch is undone together.
    typing_in: Option<(usize, Field)>,
    /// The scene that was last compared with the picture, and how it looks if it can be set up.
    staged: Option<(DraftScene, Option<Staged>)>,
    pub(super) keeper: Keeper,
    /// The scene that was in hand when the draft was last handed to the autosave. A change takes it away.
    kept_at: Option<usize>,
}

impl Editor {
    pub(super) fn new(draft: Draft, file: DraftFile) -> Self {
        Self {
            draft,
            index: 0,
            page: EditorPage::Outline,
            aim: None,
            likeness: Likeness::Same,
            loss: None,
            earlier: Vec::new(),
            later: Vec::new(),
            typing_in: None,
            staged: None,
            keeper: Keeper::new(file),
            kept_at: None,
        }
    }

    pub fn scene(&self) -> Option<&DraftScene> {
        self.draft.scenes.get(self.index)
    }

    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.later.is_empty()
    }

    /// Takes a scene in hand, or the nearest that there is.
    pub(super) fn turn_to(&mut self, index: usize) {
        self.index = index.min(self.draft.scenes.len().saturating_sub(1));
        self.aim = None;
        if self.draft.scenes.is_empty() {
            self.page = EditorPage::Outline;
        }
    }

    /// Changes the draft in a way that can be undone. If the change fails, the draft stays as it was.
    pub(super) fn edit(&mut self, typed: Option<Field>, change: impl FnOnce(&mut Draft) -> Result<()>) -> Result<()> {
        let mut new = self.draft.clone();
        change(&mut new)?;
        let old = std::mem::replace(&mut self.draft, new);
        let typing_in = typed.map(|field| (self.index, field));
        if typing_in.is_none() || typing_in != self.typing_in {
            self.earlier.drain(..(self.earlier.len() + 1).saturating_sub(MAX_CHANGES));
            self.earlier.push((old, self.index));
        }
        self.typing_in = typing_in;
        self.later.clear();
        self.note_change();
        Ok(())
    }

    pub(super) fn undo(&mut self) {
        if let Some(state) = self.earlier.pop() {
            let left = self.exchange(state);
            self.later.push(left);
        }
    }

    pub(super) fn redo(&mut self) {
        if let Some(state) = self.later.pop() {
            let left = self.exchange(state);
            self.earlier.push(left);
        }
    }

    fn exchange(&mut self, (draft, index): (Draft, usize)) -> (Draft, usize) {
        let left = (std::mem::replace(&mut self.draft, draft), self.index);
        self.turn_to(index);
        self.typing_in = None;
        self.note_change();
        left
    }

    fn note_change(&mut self) {
        self.aim = None;
        self.loss = None;
        self.kept_at = None;
    }

    /// Returns the scene in hand as it first shows itself. It is set up again only when its picture has changed.
    pub(super) fn staged(&mut self) -> Option<&Staged> {
        let scene = self.draft.scenes.get(self.index)?;
        self.staged.take_if(|(known, _)| !known.shares_picture_with(scene));
        self.staged.get_or_insert_with(|| (scene.clone(), Staged::of(scene).ok())).1.as_ref()
    }

    pub(super) fn compare_with(&mut self, now: &OnShow) {
        let has_scene = self.scene().is_some();
        self.likeness = match self.staged().filter(|staged| now.has_discs_of(&staged.parking)) {
            None if has_scene => Likeness::OtherDiscs,
            Some(Staged { look, pace, .. }) if !look_alike(look, now.look) || !pace.is_like(now.pace) => {
                Likeness::OtherView
            }
            _ => Likeness::Same,
        };
    }

    /// Says whether there is nothing in the draft to keep.
    pub(super) fn is_blank(&self) -> bool {
        self.draft == Draft::default()
    }

    /// Hands the open draft to the autosave, unless that has it already.
    pub(super) fn keep(&mut self, autosave: &mut Autosave) {
        if self.kept_at.replace(self.index) != Some(self.index) {
            self.keeper.keep((!self.is_blank()).then(|| self.draft.clone()), Some(self.index), autosave);
        }
    }

    /// Hands the draft to the autosave as one that is no longer open.
    pub(super) fn put_away(&mut self, autosave: &mut Autosave) {
        self.keeper.keep((!self.is_blank()).then(|| self.draft.clone()), None, autosave);
        self.staged = None;
        self.note_change();
    }
}
