//! The table of commands: the label, explanation, keys and need of each.

use std::sync::LazyLock;

use bevy_egui::egui::Key;
use clap::ValueEnum;
use glam::DVec2;

use super::{Command, Need, Shortcut, Situation};
use crate::{
    RegionKind, Space,
    app::features::{
        authoring::{AuthorCommand, DraftCommand, TakePicture},
        comparing::CompareCommand,
        demonstrations::DemonstrateCommand,
        editing::{EditCommand, Tool},
        experiments::ExperimentCommand,
        extremes::ShowEnding,
        files::{CopyCommandLine, FileCommand, LinkCommand, Purpose, Shared},
        finder::FindCommand,
        history::HistoryCommand,
        layout::{LayoutCommand, ModalBox, Page, PanelSide},
        lessons::LessonCommand,
        playback::{PlayCommand, Speed},
        selection::SelectCommand,
        settings::SettingsCommand,
        setup::{StartCommand, SteerCommand, mixtures},
        shaping::ShapeCommand,
        view::ViewCommand,
    },
    figure::{Colouring, Layer, Panes, Theme},
    geometry::Projection,
    lessons::{Ending, Grain, Lesson, Tab},
    platform::{disk, window},
    space::{Gluing, Rectangle},
    text::capitalised,
};

/// By how much a key zooms, and how many points it moves the surface.
const ZOOM_STEP: f64 = 1.5;
const NUDGE: f64 = 24.0;
/// These keys choose an answer while a question is open, and otherwise a surface.
pub(in crate::app) const DIGITS: [Key; 6] = [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6];

/// Every command that has a name. Where commands share a key, it goes to the first that is available.
pub(crate) static TABLE: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let topics = [
        (Topic::Lessons, lessons()),
        (Topic::Playing, playing()),
        (Topic::Starting, starting()),
        (Topic::Window, window()),
        (Topic::Looking, looking()),
        (Topic::Regions, regions()),
        (Topic::Editing, editing()),
        (Topic::Files, files()),
    ];
    let entries = |(topic, rows): (Topic, Vec<Entry>)| rows.into_iter().map(move |row| Entry { topic, ..row });
    topics.into_iter().flat_map(entries).collect()
});

/// The heading that a command is listed under.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub(crate) enum Topic {
    Playing,
    Starting,
    Looking,
    Regions,
    Editing,
    Lessons,
    Files,
    Window,
}

pub(crate) struct Entry {
    pub command: Command,
    pub topic: Topic,
    pub label: String,
    /// The tooltip, which says what the label leaves unsaid.
    pub tip: String,
    /// The keys that send the command. The first is the one that menus and the help show.
    pub keys: Vec<Shortcut>,
    pub need: Option<Need>,
}

impl Entry {
    pub fn for_key(pressed: Shortcut, situation: &Situation) -> Option<&'static Self> {
        TABLE.iter().find(|entry| entry.keys.contains(&pressed) && situation.meets(entry.need))
    }

    /// The entries that have every word of `query`. A label that is just those words comes first, and then those
    /// that have them all.
    pub fn search(query: &str) -> Vec<&'static Self> {
        let plain = |text: &str| text.to_lowercase().replace("oe", "o").replace('ö', "o").replace('é', "e");
        let query = plain(query);
        let has_all = |text: &str| query.split_whitespace().all(|word| plain(text).contains(word));
        let matches = |entry: &&Self| has_all(&format!("{} {} {}", entry.label, entry.tip, entry.topic));
        let mut found: Vec<_> = TABLE.iter().filter(matches).collect();
        found.sort_by_key(|entry| {
            let starts = plain(&entry.label).starts_with(query.trim());
            let is_whole = plain(&entry.label) == query.trim();
            (!is_whole, !starts, !has_all(&entry.label), entry.topic as u8)
        });
        found
    }

    fn tip(self, tip: impl Into<String>) -> Self {
        Self { tip: tip.into(), ..self }
    }

    fn key(mut self, key: impl Into<Shortcut>) -> Self {
        self.keys.extend(Some(key.into()).filter(|key| window::HAS_ALL_KEYS || !key.is_browsers()));
        self
    }

    fn needs(self, need: Need) -> Self {
        Self { need: Some(need), ..self }
    }
}

fn row(command: impl Into<Command>, label: impl Into<String>) -> Entry {
    let (command, label) = (command.into(), label.into());
    Entry { command, label, topic: Topic::Window, tip: String::new(), keys: Vec::new(), need: None }
}

fn playing() -> Vec<Entry> {
    use PlayCommand as Play;
    vec![
        row(Play::Toggle, "Play or pause").key(Key::Space),
        row(Play::Forward, "One move forward").key(Key::ArrowRight).key(Key::PageDown).needs(Need::Moves),
        row(Play::Back, "One move back").key(Key::ArrowLeft).key(Key::PageUp).needs(Need::Past),
        row(Play::Step(Grain::Disc), "One disc").tip("Park the next disc").key(Key::D).needs(Need::Moves),
        row(Play::Step(Grain::Attempt), "One attempt").tip("Try one point").key(Key::A).needs(Need::Moves),
        row(Play::Step(Grain::Step), "One step").tip("Do one line of the algorithm").key(Key::S).needs(Need::Moves),
        row(Play::Finish, "Finish")
            .tip("Run to the end as fast as possible")
            .key(Key::F)
            .key(Key::End)
            .needs(Need::Moves),
        row(Play::Seek(0), "Back to the start").key(Key::Home),
        row(Play::Slower, "Slower").key(Key::OpenBracket),
        row(Play::Faster, "Faster").key(Key::CloseBracket),
        row(Play::Speed(Speed::USUAL), "Usual speed")
            .tip("Go back to the usual speed: a run in some ten seconds, and at most one disc a frame"),
        row(Play::Grain(Grain::Disc), "Go by disc").tip("Each move parks a disc"),
        row(Play::Grain(Grain::Attempt), "Go by attempt").tip("Each move tries one point"),
        row(Play::Grain(Grain::Step), "Go by step").tip("Each move is one line of the algorithm"),
        row(Play::TogglePauseAtFine, "Pause when aiming starts"),
        row(SteerCommand::ToggleStage, "Start or stop aiming")
            .tip("Switch between the coarse and the fine stage; the law of the discs stays the same")
            .key(Key::W)
            .needs(Need::Room),
        row(SteerCommand::Branch, "Branch here")
            .tip("Drop the later discs and draw new ones")
            .key(Key::B)
            .needs(Need::LaterDiscs),
    ]
}

fn starting() -> Vec<Entry> {
    let mut rows = vec![
        row(StartCommand::Again, "Restart").tip("Start the same run again").key(Key::R),
        row(StartCommand::NewSeed, "New run").tip("Start again with a new seed, which gives other discs").key(Key::N),
    ];
    for (space, digit) in Space::NAMED.into_iter().zip(DIGITS) {
        rows.push(row(StartCommand::Space(space), capitalised(&space.to_string())).tip(space.description()).key(digit));
    }
    rows.extend([
        row(ShapeCommand::Rectangle, "Rectangle").tip("Of any shape, with its edges walled or glued").key(Key::Num7),
        row(ShapeCommand::ToggleInside, "Walls stop rims")
            .tip("Keep the whole of each disc inside. Otherwise a wall stops only centres, and discs may overhang it")
            .needs(Need::Walls),
    ]);
    rows.extend(Gluing::ALL.map(|gluing| {
        row(ShapeCommand::Glue(gluing), capitalised(gluing.noun())).tip(Rectangle::usual(gluing).space().description())
    }));
    rows.extend(Space::tilings().skip(Space::NAMED.len()).map(|space| {
        row(StartCommand::Space(space), space.description()).tip(format!("The tiling {}", space.symbol()))
    }));
    rows.extend(mixtures().map(|(name, mixture)| row(StartCommand::Mix { mixture, mid_drag: false }, name)));
    rows.extend([
        row(ShowEnding(Ending::Fewest), "Fewest").tip("Show the fewest discs of this size that leave no room"),
        row(ShowEnding(Ending::Most), "Most").tip("Show the most discs of this size that fit"),
        row(ShowEnding(Ending::Random), "Back to the random run").tip("Show the run that Fewest or Most set aside"),
    ]);
    rows.push(row(ExperimentCommand::Run, "Run the experiment").tip("Statistics of many complete parkings"));
    rows.push(row(ExperimentCommand::Stop, "Cancel the experiment").tip("The samples so far stay"));
    rows
}

fn looking() -> Vec<Entry> {
    use ViewCommand as View;
    let zoom = |factor| View::Zoom { factor, about: None };
    let nudge = |direction: DVec2, name, key| row(View::Nudge(direction * NUDGE), name).key(Shortcut::shift(key));
    let projection = |projection, name| row(View::projection(projection), format!("{name} projection"));
    let mut rows = vec![
        row(zoom(ZOOM_STEP), "Zoom in").key(Key::Plus).key(Key::Equals),
        row(zoom(ZOOM_STEP.recip()), "Zoom out").key(Key::Minus),
        nudge(DVec2::X, "Look left", Key::ArrowLeft),
        nudge(-DVec2::X, "Look right", Key::ArrowRight),
        nudge(DVec2::Y, "Look up", Key::ArrowUp),
        nudge(-DVec2::Y, "Look down", Key::ArrowDown),
        row(View::Reset, "Reset view").tip("Back to the whole tile; the discs stay").key(Key::V),
        row(View::NextProjection, "Next projection").tip("The map from the surface to the screen").key(Key::P),
        row(View::NextPanes, "Map, solid or both").key(Key::O),
        row(View::panes(Panes::Map), "Map view").tip("The surface unrolled on a flat map"),
        row(View::panes(Panes::Solid), "Solid view").tip("The surface glued up in three dimensions"),
        row(View::panes(Panes::Both), "Both views").tip("The map and the solid side by side"),
        row(View::panes(Panes::Model), "Model view")
            .tip("The sphere or the hyperboloid over its map, with the ray that projects a point")
            .needs(Need::Curvature),
        row(View::panes(Panes::Cluster), "Cluster view")
            .tip("The sphere as a core, with a ball standing on each disc")
            .key(Shortcut::shift(Key::O))
            .needs(Need::Sphere),
        row(DemonstrateCommand::Relax, "Region view")
            .tip("The selected strip, annulus or Möbius band leaves its surface, and relaxes into a plain paper shape")
            .key(Key::Q)
            .needs(Need::Band),
        row(View::toggle_see_through(), "See-through")
            .tip("Show the far side of the solid, or the core behind its balls")
            .key(Key::X),
        row(DemonstrateCommand::ToggleGluing, "Glue the tile up")
            .tip("Watch its edges meet, one pair after another")
            .key(Key::U)
            .needs(Need::Edges),
        projection(Projection::Stereographic, "Stereographic").tip("Circles stay circles, as in the Poincaré disc"),
        projection(Projection::Orthogonal, "Orthogonal").tip("Seen from far above, like a globe"),
        projection(Projection::Gnomonic, "Gnomonic").tip("Geodesics are straight, as in the Klein disc"),
        projection(Projection::EqualArea, "Equal-area").tip("Areas are true"),
    ];
    rows.extend(Layer::value_variants().iter().map(|&layer| layer_row(layer)));
    rows.push(row(SettingsCommand::ToggleLegend, "Legend").tip("The colours in the picture, and what they mean"));
    rows
}

fn layer_row(layer: Layer) -> Entry {
    let (label, tip) = match layer {
        Layer::Discs => {
            ("Discs", "The colour tells how each arrived. Shades only tell discs apart, and copies share theirs")
        }
        Layer::ExclusionDiscs => {
            ("Too near (exclusion discs)", "A disc and the probe's radius round it: no centre can go in one")
        }
        Layer::ExclusionCircles => ("Their rims (exclusion circles)", "The rims of the exclusion discs"),
        Layer::Arcs => (
            "Edges of free space (arcs)",
            "The parts of exclusion circles that border free space. With none left, the parking is complete",
        ),
        Layer::Regions => ("Free space (regions)", "Free space: where the centre of another disc can still go"),
        Layer::Markers => ("Rings round tiny regions", "So that the last holes are never invisible"),
        Layer::FineDiscs => (
            "Targets (fine discs)",
            "What aimed darts are thrown at: a circle round each polygon. Any other region is cut into pieces",
        ),
        Layer::Tile => {
            ("Tile edges", "Edges of one colour are glued together, arrow to arrow. On the sphere, the graticule")
        }
        Layer::Copies => ("Copies of the tile", "Off: the tile alone"),
    };
    row(ViewCommand::toggle_layer(layer), label).tip(tip)
}

fn regions() -> Vec<Entry> {
    let colouring = |colouring, name| row(ViewCommand::colouring(colouring), name);
    let find = |kind: RegionKind, name| {
        row(FindCommand::Region(kind), name).tip("Search the seeds for a real run that has one, at this space and size")
    };
    let mut rows = vec![
        row(SelectCommand::GoToNext, "Go to the next region").key(Key::G).needs(Need::Room),
        row(DemonstrateCommand::ToggleLift, "Lift out")
            .tip("Fade all but the selected region, with a colour for each of its boundary loops")
            .key(Key::L)
            .needs(Need::SelectedRegion),
        row(DemonstrateCommand::Walk, "Walk round it")
            .tip("Send a figure along a closed path that cannot be shrunk inside the region")
            .key(Key::J)
            .needs(Need::Path),
        row(DemonstrateCommand::Trace, "Trace its edges")
            .tip("A pen goes once round each edge of the band, on its paper shape")
            .key(Shortcut::shift(Key::Q))
            .needs(Need::Band),
        row(DemonstrateCommand::NextPath, "Walk the next path").key(Shortcut::shift(Key::J)).needs(Need::Paths),
        row(DemonstrateCommand::PreviousPath, "Walk the previous path").needs(Need::Paths),
        row(SelectCommand::Clear, "Drop the selection").key(Key::Escape),
        row(CompareCommand::Run, "Compare with random parkings")
            .tip("Make true random parkings, measure them as these discs were, and see whether these stand out")
            .needs(Need::Discs),
        colouring(Colouring::Plain, "Colour regions plain").tip("All free space alike"),
        colouring(Colouring::Kind, "Colour regions by kind").tip("Polygon, annulus, strip, Möbius band or other"),
        colouring(Colouring::Chance, "Colour regions by chance").tip("The chance of taking the next disc"),
        find(RegionKind::Annulus, "Find an annulus"),
        find(RegionKind::Strip, "Find a strip"),
        find(RegionKind::Moebius, "Find a Möbius band"),
        row(PlayCommand::TogglePauseOnKind, "Pause when a region changes its kind"),
    ];
    for (index, scene) in Lesson::gallery().enumerate() {
        rows.push(row(LessonCommand::Gallery(index), format!("Gallery: {}", scene.title)).tip(&scene.text));
    }
    rows
}

fn editing() -> Vec<Entry> {
    use EditCommand as Edit;
    vec![
        row(Edit::ToggleTool, "Inspect or edit").key(Key::E),
        row(Edit::Tool(Tool::Inspect), "Inspect").tip("Point at or click a disc or a region"),
        row(Edit::Tool(Tool::Edit), "Edit").tip("Park, move and remove discs by hand"),
        row(Edit::ParkInMiddle, "Park a disc in the middle").key(Key::I),
        row(SelectCommand::NextDisc, "Select the next disc").key(Key::K).needs(Need::Discs),
        row(Edit::MoveSelectedToMiddle, "Move the disc to the middle").key(Key::M).needs(Need::SelectedDisc),
        row(Edit::RemoveSelected, "Remove the disc").key(Key::Delete).key(Key::Backspace).needs(Need::SelectedDisc),
        row(HistoryCommand::Undo, "Undo")
            .tip("Take back an edit, a restart, or whatever else replaced the discs or your results")
            .key(Shortcut::ctrl(Key::Z))
            .needs(Need::Undo),
        row(HistoryCommand::Redo, "Redo")
            .key(Shortcut::ctrl(Key::Y))
            .key(Shortcut::new(Key::Z, true, true))
            .needs(Need::Redo),
    ]
}

fn lessons() -> Vec<Entry> {
    let open = |(index, lesson): (usize, &Lesson)| {
        row(LessonCommand::Open(index), format!("Lesson {}: {}", index + 1, lesson.title)).tip(&lesson.summary)
    };
    let mut rows: Vec<_> = Lesson::built_in().iter().enumerate().map(open).collect();
    rows.extend([
        row(LessonCommand::Onward, "Reveal, show me, or next scene")
            .key(Key::ArrowRight)
            .key(Key::PageDown)
            .needs(Need::Lesson),
        // This row comes after the lesson's and before those of the run, since all three share the clicker's key.
        row(DemonstrateCommand::GlueNextPair, "Glue the next pair")
            .tip("Watch one pair of edges meet, and stop")
            .key(Shortcut::shift(Key::U))
            .key(Key::PageDown)
            .needs(Need::OpenEdges),
        row(LessonCommand::ShowMe, "Show me").tip("Perform the scene's try").needs(Need::Try),
        row(LessonCommand::Next, "Next scene").needs(Need::Lesson),
        row(LessonCommand::Previous, "Previous scene").key(Key::ArrowLeft).key(Key::PageUp).needs(Need::Lesson),
        row(LessonCommand::ResetScene, "Reset the scene").tip("Set this scene up again").needs(Need::Lesson),
        row(LessonCommand::Close, "Close the lesson")
            .tip("The discs stay, and the usual layers come back")
            .needs(Need::Lesson),
        row(DraftCommand::New, "Make a lesson").tip("Start a lesson of your own. Every draft is kept"),
        row(TakePicture::AsNewScene, "Add this as a scene").tip("Put the discs and the view on show into your lesson"),
        row(DraftCommand::CopyOpenLesson, "Edit a copy of the open lesson").needs(Need::FinishedLesson),
        row(AuthorCommand::Preview, "Preview the draft").tip("See your lesson as a student will").needs(Need::Scenes),
        row(FileCommand::Ask(Purpose::Lesson), "Save the draft as a lesson…").needs(Need::Scenes),
    ]);
    rows.extend(DIGITS.into_iter().enumerate().map(|(choice, digit)| {
        row(LessonCommand::Reveal(Some(choice)), format!("Choose answer {}", choice + 1))
            .key(digit)
            .needs(Need::Choices)
    }));
    rows
}

fn files() -> Vec<Entry> {
    use FileCommand::{Ask, Type};
    let mut rows = vec![
        row(Ask(Purpose::Open), "Open…").tip("A parking, table, sweep or lesson").key(Shortcut::ctrl(Key::O)),
        row(Ask(Purpose::Save), "Save…").tip("The parking, its timeline and the view").key(Shortcut::ctrl(Key::S)),
        row(Ask(Purpose::Export), "Export…")
            .tip("A picture for the screen or for print, a GIF, or the centres")
            .key(Shortcut::ctrl(Key::E)),
        row(LinkCommand::Copy(Shared::OnShow), "Copy link")
            .tip("An address that opens what is on show in any browser")
            .key(Shortcut::shift(Key::C)),
        row(LinkCommand::Copy(Shared::Lesson), "Copy link to the lesson")
            .tip("An address that opens the whole lesson in any browser")
            .needs(Need::LessonOrDraft),
        row(LinkCommand::AskForLink, "Open a link…").tip("One that was made with Copy link"),
        row(Ask(Purpose::SweepData), "Export data…").tip("The experiment's counts, as CSV").needs(Need::Results),
        row(Ask(Purpose::SweepPlot), "Export plot…")
            .tip("The experiment's plot, as PNG, SVG or PDF")
            .needs(Need::Charts),
        row(CopyCommandLine, "Copy the command line").tip("For the discs and the view on show").key(Key::C),
    ];
    if window::site().is_none() {
        rows.push(row(LinkCommand::AskForSite, "Site for links…").tip("The address of the page that your links open"));
    }
    if disk::HAS_FOLDERS {
        rows.push(row(Type(Purpose::Open), "Open a typed path…").tip("Without the system's dialog"));
        rows.push(row(Type(Purpose::Save), "Save to a typed path…").tip("Without the system's dialog"));
    }
    rows
}

fn window() -> Vec<Entry> {
    use LayoutCommand as Layout;
    let tab = |tab: Tab| row(Layout::Show(tab), format!("{tab} tab"));
    vec![
        row(Layout::Open(ModalBox::Search), "Search commands…")
            .tip("Run any command by name")
            .key(Shortcut::ctrl(Key::K))
            .key(Key::Slash),
        row(Layout::Page(Some(Page::Start)), "Welcome").tip("The rule, the tour, and the surfaces in pictures"),
        row(Layout::Page(None), "Leave the welcome").key(Key::Escape).needs(Need::Welcome),
        row(Layout::Open(ModalBox::Help), "Help")
            .tip("Keys, mouse and terms")
            .key(Key::F1)
            .key(Key::H)
            .key(Key::Questionmark),
        row(Layout::TogglePresenting, "Presentation mode")
            .tip("Full screen, large type, no panels")
            .key(Key::F5)
            .key(Key::F11)
            .key(Shortcut::shift(Key::P)),
        row(Layout::StopPresenting, "Leave presentation mode").key(Key::Escape).needs(Need::Presenting),
        row(SettingsCommand::ToggleTheme, "Light or dark theme").tip("Light is for a bright room").key(Key::T),
        row(SettingsCommand::Theme(Theme::Paper), "Paper theme").tip("The colours for print, on pure white"),
        row(SettingsCommand::Larger, "Larger interface")
            .key(Shortcut::ctrl(Key::Plus))
            .key(Shortcut::ctrl(Key::Equals)),
        row(SettingsCommand::Smaller, "Smaller interface").key(Shortcut::ctrl(Key::Minus)),
        row(Layout::Toggle(PanelSide::Left), "Controls").tip("The left panel: the controls, or the lesson"),
        row(Layout::Toggle(PanelSide::Right), "Details").tip("The right panel: steps, regions, plots and experiments"),
        tab(Tab::Steps).tip("The algorithm, line by line"),
        tab(Tab::Regions).tip("The pieces of free space"),
        tab(Tab::Plots).tip("How this run fills up"),
        tab(Tab::Experiment).tip("Statistics of many runs"),
        tab(Tab::Extremes).tip("The fewest and the most discs that can park"),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_command_or_label_is_listed_twice_and_no_key_is_hidden() {
        for (i, first) in TABLE.iter().enumerate() {
            for later in &TABLE[i + 1..] {
                assert!(first.command != later.command && first.label != later.label, "{}", first.label);
                let shares_key = first.keys.iter().any(|key| later.keys.contains(key));
                assert!(!shares_key || first.need.is_some(), "{} hides {}", first.label, later.label);
            }
        }
    }

    #[test]
    fn the_search_finds_every_command_by_its_label_and_others_by_their_words() {
        for entry in TABLE.iter() {
            assert!(Entry::search(&entry.label)[0].command == entry.command, "{}", entry.label);
        }
        for (query, label) in [("find moebius", "Find a Möbius band"), ("POINCARE", "Stereographic projection")] {
            assert_eq!(Entry::search(query)[0].label, label);
        }
        assert!(Entry::search("no such thing").is_empty());
    }
}
