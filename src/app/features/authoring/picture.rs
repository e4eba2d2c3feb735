//! Taking the picture on show for a scene, and keeping the editor and the picture in step.

use bevy::prelude::*;

use super::{Aim, Authoring, Editor, EditorPage, Likeness, bring_to_front, shelf::DraftFile};
use crate::{
    app::features::{
        editing::Tool,
        layout::{Layout, PanelSide},
        lessons::Teaching,
        notices::Notify,
        on_show::OnShowNow,
        playback::PlayCommand,
        selection::SelectCommand,
    },
    error::Result,
    figure::Target,
    lessons::{Draft, DraftScene, Label},
};

/// Takes the discs and the view on show.
#[derive(Event, Clone, Copy, Debug, PartialEq)]
pub(crate) enum TakePicture {
    /// They become a scene after the one in hand, in a new draft if none is open.
    AsNewScene,
    ForThisScene,
}

pub(super) fn take_picture(
    command: On<TakePicture>,
    mut authoring: ResMut<Authoring>,
    now: OnShowNow,
    (layout, tool): (Res<Layout>, Res<Tool>),
    mut commands: Commands,
) {
    // Editing selects each disc that it parks, which the author has not chosen to show.
    if *tool == Tool::Edit && now.get().look.selected.and_then(Target::disc).is_some() {
        commands.trigger(SelectCommand::Clear);
        return commands.trigger(*command);
    }
    let outcome = match (*command, &mut authoring.editor) {
        (TakePicture::AsNewScene, editor) => DraftScene::of(&now.get()).and_then(|mut scene| {
            scene.panel = layout.shows(PanelSide::Right).then_some(layout.tab);
            editor.get_or_insert_with(|| Editor::new(Draft::default(), DraftFile::fresh())).add(scene)
        }),
        (TakePicture::ForThisScene, Some(editor)) => editor.retake(&now),
        (TakePicture::ForThisScene, None) => return,
    };
    if commands.report(outcome).is_some() {
        commands.trigger(PlayCommand::Pause);
        bring_to_front(&mut commands);
    }
}

impl Editor {
    fn add(&mut self, scene: DraftScene) -> Result<()> {
        let index = (self.index + 1).min(self.draft.scenes.len());
        self.edit(None, |draft| draft.insert(index, scene))?;
        self.turn_to(index);
        self.page = EditorPage::Scene;
        Ok(())
    }

    fn retake(&mut self, now: &OnShowNow) -> Result<()> {
        let (index, was_recorded) = (self.index, self.scene().is_some_and(DraftScene::is_recorded));
        let ties = self.scene().map_or(0, DraftScene::tie_count);
        self.edit(None, |draft| draft.scenes.get_mut(index).map_or(Ok(()), |scene| scene.take_picture(&now.get())))?;
        let has_lost_try = was_recorded && !self.scene().is_some_and(DraftScene::is_recorded);
        let has_lost_ties = self.scene().is_some_and(|scene| scene.tie_count() < ties);
        let loss = match (has_lost_try, has_lost_ties) {
            (true, true) => "Record the try again. Words that were tied to what has gone are untied.",
            (true, false) => "The picture is new, so record the try again.",
            (false, true) => "Words that were tied to what has gone are untied.",
            (false, false) => "The picture is replaced.",
        };
        self.loss = Some(loss.into());
        Ok(())
    }
}

/// Renews what follows from the picture: how it compares with the scene's, the labels on it, and the tool.
pub(super) fn follow_picture(
    mut authoring: ResMut<Authoring>,
    mut teaching: ResMut<Teaching>,
    mut tool: ResMut<Tool>,
    now: OnShowNow,
) {
    teaching.draft_labels.clear();
    let mut is_aiming = false;
    if let Some(editor) = authoring.editor.as_mut().filter(|_| teaching.place.is_none()) {
        editor.compare_with(&now.get());
        // Choosing another tool, or other discs, gives up the aim.
        editor.aim.take_if(|_| *tool != Tool::Point || editor.likeness == Likeness::OtherDiscs);
        is_aiming = editor.aim.is_some();
        teaching.draft_labels = editor.labels_for(&now);
    }
    if *tool == Tool::Point && !is_aiming {
        *tool = Tool::Inspect;
    }
}

impl Editor {
    /// Lists the scene's labels if the picture is of its space, with a dot for the first click of a line or a circle.
    fn labels_for(&mut self, now: &OnShowNow) -> Vec<Label> {
        let space = now.timeline.parking().space();
        let is_own_space = self.staged().is_some_and(|staged| staged.parking.space() == space);
        let mut labels =
            self.scene().filter(|_| is_own_space).and_then(|scene| scene.labels(space).ok()).unwrap_or_default();
        if let Some(Aim::Label { first: Some(at), .. }) = self.aim {
            labels.push(Label { text: String::new(), at, to: None, centre: None });
        }
        labels
    }
}
