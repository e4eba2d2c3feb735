//! The editor's text fields, and tying their words to things.

use std::{ops::Range, sync::Arc};

use bevy_egui::egui::{
    Align, Button, ComboBox, FontId, Galley, Id, Key, Label, Layout, Margin, Response, RichText, Sense, Stroke,
    TextBuffer, TextEdit, TextFormat, Ui,
    text::{CCursorRange, LayoutJob},
    text_edit::TextEditOutput,
};
use clap::ValueEnum;

use super::{LONGEST_QUOTE, on_the_right, sign_ui};
use crate::{
    RegionKind,
    app::{
        features::{
            authoring::{Aim, AuthorCommand, Editor},
            playback::Timeline,
        },
        panels::prose::is_held_by_tap,
        widgets::{Controls, colour, name_as},
    },
    figure::{Layer, Palette},
    lessons::{Change, Field, Prose, Readout, Thing, Tie},
    parking::Stage,
    regions::Survey,
    text::{capitalised, shortened},
};

pub(super) const TEXT_SIZE: f32 = 14.0;
const MARGIN: Margin = Margin::symmetric(6, 4);
/// The list of things names each disc only in a scene with no more than this many.
const MOST_LISTED_DISCS: usize = 12;
const LIST_WIDTH: f32 = 130.0;

/// What the fields remember from one frame to the next.
#[derive(Default)]
pub(super) struct Typing {
    /// These bytes were last selected, in this field of this scene. They stay so while the button to tie them is pressed.
    selection: Option<(usize, Field, Range<usize>)>,
    /// This field takes the keyboard as soon as it is there.
    pub wanted: Option<Field>,
}

/// All that the editor's pages need in order to show their fields.
pub(super) struct Fields<'a, 'w> {
    pub editor: &'a Editor,
    pub palette: &'static Palette,
    pub things: &'a [Thing],
    pub typing: &'a mut Typing,
    pub controls: &'a mut Controls<'w>,
    /// This thing is to be lit up in the picture.
    pub lit: Option<Thing>,
    /// Tab has left a field of the question in this frame, and goes on to the next field. Shift+Tab reaches the buttons
    /// between them.
    pub is_tabbing: bool,
}

impl Fields<'_, '_> {
    pub fn change(&mut self, change: Change) {
        self.controls.send(AuthorCommand::from(change));
    }

    /// Says whether some words are selected, and so whether the button that ties them is wanted.
    fn has_selection(&self) -> bool {
        self.typing.selection.as_ref().is_some_and(|(.., words)| !words.is_empty())
    }

    fn id(&self, field: Field) -> Id {
        Id::new(("editor's field", self.editor.index, field))
    }

    /// Adds a field of one line, as wide as there is room for. `hint` is its name too.
    pub fn line(&mut self, ui: &mut Ui, field: Field, value: &str, hint: &str, size: f32) {
        let mut text = value.to_owned();
        let font = FontId::proportional(size);
        let edit = TextEdit::singleline(&mut text).id(self.id(field)).hint_text(RichText::new(hint).font(font.clone()));
        let output = edit.font(font).margin(MARGIN).desired_width(ui.available_width()).show(ui);
        self.note(field, &output, text, hint);
    }

    /// Adds a field whose words can be tied to things, with its ties below it.
    pub fn prose(&mut self, ui: &mut Ui, field: Field, prose: &Prose, hint: &str, rows: usize) {
        let (mut text, palette) = (prose.text().to_owned(), self.palette);
        let aimed = match &self.editor.aim {
            Some(Aim::Tie { field: own, words }) if *own == field => Some(words.clone()),
            _ => None,
        };
        let mut layouter = |ui: &Ui, text: &dyn TextBuffer, width: f32| {
            lay_out(ui, text.as_str(), prose, aimed.clone(), width, palette)
        };
        let edit = TextEdit::multiline(&mut text).id(self.id(field)).hint_text(RichText::new(hint).size(TEXT_SIZE));
        let edit = edit.font(FontId::proportional(TEXT_SIZE)).margin(MARGIN).desired_rows(rows);
        let output = edit.desired_width(ui.available_width()).layouter(&mut layouter).show(ui);
        self.note(field, &output, text, hint);

        prose.ties().iter().for_each(|tie| self.tie_ui(ui, field, prose, tie));
        self.tie_button_ui(ui, field, prose);
    }

    /// Sends on what was typed in a field, and notes what is selected in it.
    fn note(&mut self, field: Field, output: &TextEditOutput, text: String, name: &str) {
        let response: &Response = &output.response;
        name_as(response, name);
        if std::mem::take(&mut self.is_tabbing) || self.typing.wanted.take_if(|wanted| *wanted == field).is_some() {
            response.request_focus();
            response.scroll_to_me(None);
        } else if response.lost_focus() && matches!(field, Field::Ask | Field::Choice(_)) && !self.has_selection() {
            self.is_tabbing = response.ctx.input(|input| input.key_pressed(Key::Tab) && !input.modifiers.shift);
        }
        let selection = output.cursor_range.map_or(text.len()..text.len(), |range| bytes_of(range, &text));
        if response.has_focus() && output.cursor_range.is_some() {
            self.typing.selection = Some((self.editor.index, field, selection.clone()));
        }
        if response.changed() {
            self.change(Change::Type { field, text, caret: selection.end });
        }
    }

    /// Offers to tie the words that are selected. The button has its place all along, so that nothing moves under a click.
    fn tie_button_ui(&mut self, ui: &mut Ui, field: Field, prose: &Prose) {
        let selection =
            self.typing.selection.clone().filter(|(scene, own, _)| (*scene, *own) == (self.editor.index, field));
        let is_new = |words: &Range<usize>| prose.ties().iter().all(|tie| tie.words != *words);
        let words = selection.and_then(|(.., selection)| prose.words_at(selection)).filter(is_new);
        let name = match &words {
            Some(words) => format!("Tie “{}” to the picture", shortened(&prose.text()[words.clone()], LONGEST_QUOTE)),
            None if field == Field::Text => "Select words to tie them to the picture".into(),
            None => return,
        };
        let button = Button::new(RichText::new(name).size(12.0)).truncate().frame(words.is_some());
        let response = ui.add_enabled(words.is_some(), button);
        if let Some(words) = words.filter(|_| response.clicked()) {
            self.controls.send(AuthorCommand::Aim(Some(Aim::Tie { field, words })));
        }
    }

    fn tie_ui(&mut self, ui: &mut Ui, field: Field, prose: &Prose, Tie { words, thing }: &Tie) {
        let quoted = shortened(&prose.text()[words.clone()], LONGEST_QUOTE);
        let tie = |thing| AuthorCommand::from(Change::Tie { field, words: words.clone(), thing });
        ui.horizontal(|ui| {
            on_the_right(ui, |ui| {
                sign_ui(ui, "✕", &format!("Untie “{quoted}”"), true, tie(None), self.controls);
                let name = format!("What “{quoted}” lights up");
                let (chosen, pointed_at) = things_ui(ui, &name, &name_of(*thing), Some(*thing), self.things);
                chosen.into_iter().for_each(|thing| self.controls.send(tie(Some(thing))));
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    let text = RichText::new(&quoted).color(colour(self.palette.link)).underline();
                    let label = ui.add(Label::new(text).truncate().sense(Sense::CLICK));
                    let is_lit = is_held_by_tap(&label) || label.hovered();
                    self.lit = self.lit.or(pointed_at).or(is_lit.then_some(*thing));
                });
            });
        });
    }
}

fn bytes_of(range: CCursorRange, text: &str) -> Range<usize> {
    let byte = |letter: usize| text.char_indices().nth(letter).map_or(text.len(), |(at, _)| at);
    let letters = range.as_sorted_char_range();
    byte(letters.start.0)..byte(letters.end.0)
}

/// Lays a field's text out with its tied words underlined, and with those that are being tied marked.
fn lay_out(
    ui: &Ui,
    text: &str,
    prose: &Prose,
    aimed: Option<Range<usize>>,
    width: f32,
    palette: &Palette,
) -> Arc<Galley> {
    // In the frame in which something is typed, the text is ahead of the draft.
    let mut prose = prose.clone();
    prose.retype(text, 0);
    prose.tie(aimed.clone().unwrap_or_default(), Some(Thing::Layer(Layer::Discs)));
    let mut job = LayoutJob::default();
    job.wrap.max_width = width;
    for (words, thing) in prose.spans() {
        let mut format = TextFormat::simple(FontId::proportional(TEXT_SIZE), colour(palette.text));
        if thing.is_some() {
            let is_aimed = aimed.as_ref().is_some_and(|aimed| aimed.start == job.text.len());
            format.color = colour(if is_aimed { palette.highlight } else { palette.link });
            format.underline = Stroke::new(1.0, format.color);
        }
        job.append(words, 0.0, format);
    }
    ui.fonts_mut(|fonts| fonts.layout_job(job))
}

/// Lists what words can be tied to in the scene in hand, the particular before the general.
pub(super) fn things_on_offer(editor: &Editor, timeline: &Timeline, survey: Option<&Survey>) -> Vec<Thing> {
    let labels = editor.scene().map_or(0, |scene| scene.label_words().len());
    let discs = Some(timeline.shown()).filter(|&discs| discs <= MOST_LISTED_DISCS).unwrap_or(0);
    let has_kind = |kind: &RegionKind| survey.is_some_and(|survey| survey.census[*kind as usize] > 0);
    let is_mixed = !timeline.parking().recipe().mixture.is_plain();
    (0..labels)
        .map(Thing::Label)
        .chain(Layer::value_variants().iter().copied().map(Thing::Layer))
        .chain(RegionKind::ALL.into_iter().filter(has_kind).map(Thing::Kind))
        .chain([Stage::Coarse, Stage::Fine].map(Thing::Stage))
        .chain((0..timeline.parking().recipe().mixture.sizes().len()).filter(|_| is_mixed).map(Thing::Size))
        .chain(<Readout as strum::IntoEnumIterator>::iter().map(Thing::Readout))
        .chain((0..discs).map(Thing::Disc))
        .collect()
}

fn name_of(thing: Thing) -> String {
    let name = match thing {
        Thing::Readout(readout) => name_of_readout(readout),
        Thing::Disc(_) | Thing::Label(_) | Thing::Size(_) => return capitalised(&thing.to_string()),
        Thing::Kind(kind) => return format!("Every {}", kind.name()),
        Thing::Stage(Stage::Fine) => "Aimed discs",
        Thing::Stage(_) => "Unaimed discs",
        Thing::Layer(Layer::Discs) => "All discs",
        Thing::Layer(Layer::ExclusionDiscs) => "Exclusion discs",
        Thing::Layer(Layer::ExclusionCircles) => "Exclusion circles",
        Thing::Layer(Layer::Arcs) => "Free space's edges",
        Thing::Layer(Layer::Regions) => "Free space",
        Thing::Layer(Layer::Markers) => "Tiny regions",
        Thing::Layer(Layer::FineDiscs) => "Targets",
        Thing::Layer(Layer::Tile) => "The tile's edges",
        Thing::Layer(Layer::Copies) => "The tile's copies",
    };
    name.into()
}

fn name_of_readout(readout: Readout) -> &'static str {
    match readout {
        Readout::Stage => "Counter: stage",
        Readout::Count => "Counter: discs",
        Readout::Covered => "Counter: covered",
        Readout::Darts => "Counter: darts",
        Readout::Misses => "Counter: misses",
        Readout::AimedDarts => "Counter: aimed darts",
        Readout::UnaimedDarts => "Counter: unaimed darts",
        Readout::RegionCount => "Counter: regions",
        Readout::Steps => "Steps: the outline",
        Readout::Sizes => "Steps: sizes",
        Readout::Effort => "Steps: effort",
        Readout::DensityPlot => "Plot: density",
        Readout::GapPlot => "Plot: gap",
        Readout::FreePlot => "Plot: free area",
        Readout::AttemptsPlot => "Plot: attempts",
        Readout::PairsPlot => "Plot: pair correlation",
        Readout::SizesPlot => "Plot: coverage by size",
    }
}

/// Adds a list of things that shows `text` while it is shut. It returns the thing chosen, and the one pointed at.
pub(super) fn things_ui(
    ui: &mut Ui,
    name: &str,
    text: &str,
    current: Option<Thing>,
    things: &[Thing],
) -> (Option<Thing>, Option<Thing>) {
    let (mut chosen, mut pointed_at) = (None, None);
    let list =
        ComboBox::from_id_salt((name, ui.next_auto_id())).selected_text(text).width(LIST_WIDTH).show_ui(ui, |ui| {
            for &thing in things {
                let item = ui.selectable_label(current == Some(thing), name_of(thing));
                chosen = chosen.or(item.clicked().then_some(thing));
                pointed_at = pointed_at.or(item.hovered().then_some(thing));
            }
        });
    name_as(&list.response, name);
    (chosen, pointed_at)
}
