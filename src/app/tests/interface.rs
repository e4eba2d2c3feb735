//! The panels and the keys, through egui's pass and the tree that it gives a screen reader.

use bevy::{
    input::{
        ButtonState,
        keyboard::{Key as Meaning, KeyboardInput},
    },
    prelude::*,
};
use bevy_egui::{
    EguiPrimaryContextPass,
    egui::{
        self,
        accesskit::{Action, ActionRequest, Node, NodeId, Role, TreeId},
    },
};

use super::Headless;
use crate::{
    Space,
    app::{
        command::Command,
        features::{
            authoring::{AuthorCommand, DraftCommand, EditorPage, RecordCommand, TakePicture},
            demonstrations::{DemonstrateCommand, Demonstrations, circuits},
            editing::{EditCommand, Tool},
            experiments::{Design, ExperimentCommand, Experiments, Scope},
            extremes::{Extremes, ShowEnding},
            files::{FileCommand, Prompt, Purpose},
            lag::Lag,
            layout::{Layout, LayoutCommand, ModalBox, PanelSide},
            lessons::{LessonCommand, OpenLesson, Teaching},
            notices::Notices,
            playback::{PlayCommand, Player, Surveyor},
            selection::SelectCommand,
            setup::{StartCommand, SteerCommand},
            shaping::ShapeCommand,
            solid::SolidOnShow,
            view::{View, ViewCommand},
        },
        widgets::Room,
    },
    figure::{Layer, Lens, Panes, Target},
    geometry::Point,
    lessons::{Ending, Lesson, Tab, Thing},
    parking::Switch,
    regions::Homecoming,
};

struct EguiHarness {
    app: Headless,
    ctx: egui::Context,
    size: egui::Vec2,
    tree: Vec<(NodeId, Node)>,
}

impl EguiHarness {
    fn new(width: f32, height: f32) -> Self {
        let (ctx, size) = (egui::Context::default(), egui::vec2(width, height));
        ctx.enable_accesskit();
        let mut screen = Self { app: Headless::new(), ctx, size, tree: Vec::new() };
        screen.settle();
        screen
    }

    fn frame(&mut self, events: Vec<egui::Event>) {
        self.app.0.update();
        let screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, self.size / self.ctx.zoom_factor()));
        let output = self.ctx.run_ui(egui::RawInput { screen_rect, events, ..default() }, |ui| {
            self.app.0.insert_resource(Room::whole(ui.ctx().clone()));
            self.app.0.world_mut().run_schedule(EguiPrimaryContextPass);
        });
        self.tree = output.platform_output.accesskit_update.unwrap().nodes;
    }

    fn settle(&mut self) {
        (0..5).for_each(|_| self.frame(Vec::new()));
    }

    fn send(&mut self, command: impl Into<Command>) {
        self.app.run(command);
        self.settle();
    }

    fn find(&self, name: &str) -> &(NodeId, Node) {
        self.tree
            .iter()
            .find(|(_, node)| node.label().map(str::trim) == Some(name))
            .unwrap_or_else(|| panic!("no {name}"))
    }

    /// Works a control as a screen reader would.
    fn ask(&mut self, action: Action, name: &str) {
        let request = ActionRequest { action, target_tree: TreeId::ROOT, target_node: self.find(name).0, data: None };
        self.frame(vec![egui::Event::AccessKitActionRequest(request)]);
        self.settle();
    }

    /// Presses keys in turn and lets them go, all within one frame. egui is told of `also`.
    fn press(&mut self, keys: &[(KeyCode, Meaning)], also: Option<egui::Key>) {
        for state in [ButtonState::Pressed, ButtonState::Released] {
            for (key_code, logical_key) in keys.iter().cloned() {
                let window = Entity::PLACEHOLDER;
                let input = KeyboardInput { key_code, logical_key, state, text: None, repeat: false, window };
                self.app.0.world_mut().write_message(input);
            }
        }
        let event =
            |key| egui::Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers: default() };
        self.frame(also.map(event).into_iter().collect());
        self.settle();
    }

    fn controls(&self) -> impl Iterator<Item = &Node> {
        self.tree.iter().map(|(_, node)| node).filter(|node| node.supports_action(Action::Focus))
    }

    /// Says whether any text or name in the window has these words.
    fn says(&self, words: &str) -> bool {
        self.tree.iter().flat_map(|(_, node)| [node.label(), node.value()]).flatten().any(|text| text.contains(words))
    }

    fn open_lesson(&mut self, version: u32, scene: &str) {
        let lesson = Lesson::checked(&format!("version = {version}\ntitle = 'T'\n[[scene]]\n{scene}")).unwrap();
        self.app.0.world_mut().trigger(OpenLesson::at_start(lesson));
        self.settle();
    }

    /// Checks that no control and no label lies on the picture.
    fn assert_picture_is_clear(&self) {
        let picture = self.app.get::<View>().viewport;
        let (near, far) = (picture.corner + 0.5, picture.corner + picture.size - 0.5);
        let is_seen = |node: &&Node| node.supports_action(Action::Focus) || node.role() == Role::Label;
        for node in self.tree.iter().map(|(_, node)| node).filter(is_seen) {
            let Some(at) = node.bounds().filter(|bounds| bounds.area() > 0.0) else { continue };
            let overlaps = at.x0 < far.x && at.x1 > near.x && at.y0 < far.y && at.y1 > near.y;
            assert!(!overlaps, "{:?} at {at:?} covers {picture:?}", node.label().or(node.value()));
        }
    }

    fn spoken_picture(&self) -> &str {
        self.tree.iter().find(|(_, node)| node.role() == Role::Image).unwrap().1.label().unwrap()
    }
}

impl EguiHarness {
    fn pointer(&mut self, at: glam::DVec2, pressed: Option<bool>) {
        let pos = egui::pos2(at.x as f32, at.y as f32);
        let button = |pressed| egui::Event::PointerButton {
            pos,
            button: egui::PointerButton::Primary,
            pressed,
            modifiers: default(),
        };
        self.frame([egui::Event::PointerMoved(pos)].into_iter().chain(pressed.map(button)).collect());
    }

    /// Touches a place and lifts the finger, which leaves no pointer behind.
    fn tap(&mut self, at: glam::DVec2) {
        [None, Some(true)].into_iter().for_each(|pressed| self.pointer(at, pressed));
        let (pos, button) = (egui::pos2(at.x as f32, at.y as f32), egui::PointerButton::Primary);
        let lift = egui::Event::PointerButton { pos, button, pressed: false, modifiers: default() };
        self.frame(vec![lift, egui::Event::PointerGone]);
        self.settle();
    }

    fn tap_on_map(&mut self, x: f64, y: f64) {
        let camera = self.app.get::<View>().camera(Space::SQUARE);
        self.tap(camera.screen_from_world(Point::new(x, y, 1.0)).unwrap());
    }

    fn type_text(&mut self, text: &str) {
        self.frame(vec![egui::Event::Text(text.into())]);
        self.settle();
    }

    /// Where a point of the surface is on the solid.
    fn on_solid(&self, p: Point) -> glam::DVec2 {
        let solid = self.app.get::<SolidOnShow>().get().unwrap();
        solid.view.lenses(&solid.tints).find_map(|lens| lens.screen_from_world(p)).unwrap()
    }
}

fn letter(key: KeyCode, text: &str) -> (KeyCode, Meaning) {
    (key, Meaning::Character(text.into()))
}

/// One command for each panel, tab and dialog.
fn tour() -> Vec<Command> {
    let design = Design { scope: Scope::ThisSpace, ..default() };
    let mut tour: Vec<Command> = vec![PlayCommand::Forward.into(), ExperimentCommand::Design(design).into()];
    tour.push(ViewCommand::panes(Panes::Both).into());
    tour.extend(<Tab as strum::IntoEnumIterator>::iter().map(|tab| LayoutCommand::Show(tab).into()));
    tour.extend([
        DraftCommand::CopyBuiltIn(3).into(),
        AuthorCommand::Page(EditorPage::Scene).into(),
        RecordCommand::Start.into(),
        RecordCommand::Cancel.into(),
        LessonCommand::Open(2).into(),
        LayoutCommand::Open(ModalBox::Help).into(),
        LayoutCommand::Open(ModalBox::Search).into(),
        LayoutCommand::CloseModal.into(),
        FileCommand::Type(Purpose::Export).into(),
    ]);
    tour
}

#[test]
fn the_plots_and_the_tints_of_a_large_run_come_a_moment_late() {
    let mut screen = EguiHarness::new(1280.0, 720.0);
    screen.send(SteerCommand::Switch("auto".into()));
    screen.send(StartCommand::Ratio("280".into()));
    screen.send(PlayCommand::Finish);
    screen.send(PlayCommand::Seek(45_000));
    screen.app.until("the regions", |app| !app.get::<Surveyor>().is_pending(app.timeline()));
    screen.app.send(LayoutCommand::Show(Tab::Plots));
    screen.app.send(ViewCommand::panes(Panes::Both));
    let has_regions = |screen: &EguiHarness| screen.app.get::<SolidOnShow>().get().unwrap().has_regions();
    screen.frame(Vec::new());
    assert!(screen.says("Working them out") && !has_regions(&screen) && screen.app.get::<Lag>().is_noted());
    while screen.app.get::<Lag>().is_noted() {
        screen.frame(Vec::new());
    }
    assert!(!screen.says("Working them out") && has_regions(&screen));
}

#[test]
fn every_control_has_a_name() {
    let mut screen = EguiHarness::new(1280.0, 720.0);
    for command in tour() {
        screen.send(command.clone());
        let unnamed = |node: &&Node| node.label().is_none_or(|name| !name.contains(char::is_alphabetic));
        let unnamed: Vec<_> = screen.controls().filter(unnamed).collect();
        assert!(screen.controls().count() > 20 && unnamed.is_empty(), "after {command:?}: {unnamed:#?}");
    }
}

#[test]
fn a_screen_reader_can_work_the_window_and_hears_the_picture() {
    let mut screen = EguiHarness::new(1280.0, 720.0);
    screen.ask(Action::Click, "Projective");
    screen.ask(Action::Click, "One disc");
    assert_eq!(screen.app.timeline().parking().space(), Space::PROJECTIVE);
    let expected = "A sphere whose opposite points are one, shown as Boy's surface. 1 disc, covering 1.2 percent. Room is left in 1 region: 1 Möbius band.";
    assert_eq!(screen.spoken_picture(), expected);
    screen.send(PlayCommand::Finish);
    assert!(screen.spoken_picture().ends_with("Complete: no further disc fits."));
    assert!(screen.find("Finish").1.is_disabled());
}

#[test]
fn at_any_size_the_controls_stay_in_the_window_and_off_the_picture() {
    let sizes = [(400.0, 300.0), (390.0, 740.0), (640.0, 480.0), (800.0, 600.0), (1024.0, 768.0), (1264.0, 630.0)];
    for (width, height) in sizes {
        let mut screen = EguiHarness::new(width, height);
        for command in tour().into_iter().take_while(|command| *command != LayoutCommand::Open(ModalBox::Help).into()) {
            screen.send(command.clone());
            let picture = screen.app.get::<View>().viewport;
            let [left, right] = [picture.corner.x, picture.corner.x + picture.size.x];
            let window = f64::from(width / screen.ctx.zoom_factor());
            assert!(picture.size.min_element() >= 190.0, "{width}x{height} after {command:?}: {picture:?}");
            for (node, bounds) in screen.controls().filter_map(|node| Some((node, node.bounds()?))) {
                let beside = (picture.corner.y..picture.corner.y + picture.size.y).contains(&bounds.y0);
                let crosses = |x: f64| bounds.x0 < x - 0.5 && bounds.x1 > x + 0.5;
                let strays = crosses(0.0) || crosses(window) || (beside && (crosses(left) || crosses(right)));
                assert!(!strays, "{width}x{height} after {command:?}: {:?} at {bounds:?}", node.label());
            }
            screen.assert_picture_is_clear();
        }
        let layout = screen.app.get::<Layout>();
        assert!(layout.shows(PanelSide::Left) && layout.shows(PanelSide::Right) == (width >= 800.0), "{width}");
    }
}

#[test]
fn a_scene_that_has_played_to_its_end_offers_the_student_a_turn() {
    let scene = "text = 'x'\nratio = 3\nplay = true\ntry = 'Step.'\ndone = [{ did = ['step'] }]";
    let mut screen = EguiHarness::new(1280.0, 720.0);
    screen.open_lesson(3, scene);
    screen.send(PlayCommand::Finish);
    screen.ask(Action::Click, "My turn");
    assert!(!screen.app.timeline().is_over());
}

#[test]
fn the_presenters_strip_keeps_off_the_lesson_and_the_picture_and_does_not_move_them() {
    let mut screen = EguiHarness::new(1280.0, 720.0);
    screen.send(LessonCommand::Open(2));
    screen.send(LayoutCommand::TogglePresenting);
    let at_rest = screen.app.get::<View>().viewport;
    (0..8).for_each(|step| screen.pointer(glam::DVec2::splat(400.0 + f64::from(step)), None));
    let [next, leave] = ["Next →", "Leave"].map(|name| &screen.find(name).1);
    assert!(!leave.is_disabled() && next.bounds().unwrap().y1 < leave.bounds().unwrap().y0);
    assert_eq!(screen.app.get::<View>().viewport, at_rest);
    screen.assert_picture_is_clear();
}

#[test]
fn the_next_discs_size_is_set_beside_the_edit_tool() {
    for (width, height) in [(1280.0, 720.0), (390.0, 740.0)] {
        let mut screen = EguiHarness::new(width, height);
        screen.ask(Action::Click, "Edit");
        screen.ask(Action::Focus, "Next disc's exact radius");
        screen.type_text("0.25");
        screen.press(&[], Some(egui::Key::Enter));
        screen.tap_on_map(0.0, 0.0);
        assert_eq!(screen.app.timeline().parking().radius_of(0), 0.25);
        screen.assert_picture_is_clear();
    }
}

#[test]
fn the_stage_and_its_switch_are_in_sight() {
    let mut screen = EguiHarness::new(1280.0, 720.0);
    screen.ask(Action::Click, "Never");
    assert_eq!(screen.app.timeline().parking().switch(), Switch::Never);
    screen.ask(Action::Click, "Aimed darts");
    screen.send(PlayCommand::Forward);
    assert!(screen.says("aimed darts: 1") && !screen.says("misses in a row: "));
}

#[test]
fn a_scene_shows_only_what_its_words_are_tied_to_unless_it_is_of_an_earlier_version() {
    for (version, ties) in [(3, "[a](covered) [b](arcs) [c](gap-plot)"), (2, "[b](arcs)")] {
        let mut screen = EguiHarness::new(1280.0, 720.0);
        screen.open_lesson(version, &format!("text = '{ties}'\nrun_to = 9\npanel = 'plots'"));
        let others = ["darts: ", "too near for a centre", "Plot: Free area"];
        assert!(["covered: ", "edge of free space", "Plot: Gap"].iter().all(|words| screen.says(words)));
        assert!(others.iter().all(|words| screen.says(words) == (version == 2)), "version {version}");
        screen.send(LayoutCommand::ControlsOverLesson(true));
        assert!(others.iter().all(|words| screen.says(words)));
    }
}

#[test]
fn nothing_names_the_answer_while_a_question_is_open() {
    let discs = "radius = 0.4\ncentres = [[-0.5, 1], [0.5, 1]]\nview = 'both'\ncolouring = 'kind'";
    for version in [2, 3] {
        let mut screen = EguiHarness::new(1280.0, 720.0);
        screen.open_lesson(version, &format!("text = '[This](strip)'\nask = 'What is it?'\n{discs}"));
        screen.tap_on_map(0.0, 0.0);
        let answers = ["strip", "torus"];
        assert!(!answers.iter().chain(&["free region", "covered"]).any(|words| screen.says(words)));
        screen.send(LessonCommand::Reveal(None));
        assert!(answers.iter().all(|words| screen.says(words)));
    }
}

#[test]
fn words_are_tied_and_labels_placed_by_tapping_and_a_tap_lights_them_up() {
    for (width, height) in [(1280.0, 720.0), (380.0, 760.0)] {
        let mut screen = EguiHarness::new(width, height);
        // On a phone, only so large a disc reaches clear of the label that starts at its centre.
        screen.send(crate::app::features::setup::StartCommand::Ratio("4".into()));
        screen.send(EditCommand::Park(Point::new(0.5, 0.25, 1.0)));
        screen.send(DraftCommand::New);
        screen.ask(Action::Click, "Add this as a scene");
        screen.ask(Action::Click, "Line");
        screen.tap_on_map(0.51, 0.25);
        screen.tap_on_map(-0.5, 0.25);
        screen.type_text("The [gap]");

        for (word, [x, y]) in
            [("disc", [0.66, 0.09]), ("line", [0.0, 0.25]), ("edge", [0.0, -0.99]), ("room", [-0.5, -0.5])]
        {
            screen.ask(Action::Focus, "What should the class notice?");
            screen.press(&[], Some(egui::Key::End));
            screen.type_text(&format!(" {word}"));
            screen.ask(Action::Click, &format!("Tie “{word}” to the picture"));
            screen.tap_on_map(x, y);
        }
        let text = screen.app.editor().draft.text();
        assert!(text.contains("text = \" [disc](disc 1) [line](label 1) [edge](tile) [room](regions)\""), "{text}");
        assert!(text.contains("label = [{ text = \"The [gap]\", at = [0.5, 0.25], to = [-0.5, 0.25] }]"), "{text}");

        screen.ask(Action::Click, "Preview");
        let spotlight = |screen: &EguiHarness| screen.app.get::<Teaching>().spotlight;
        let is_edge = |node: &&Node| node.value().map(str::trim) == Some("edge");
        let words = screen.tree.iter().map(|(_, node)| node).find(is_edge).and_then(Node::bounds).unwrap();
        screen.tap(glam::DVec2::new(words.x1 - 5.0, words.y1 - 8.0));
        assert_eq!(spotlight(&screen), Some(Thing::Layer(Layer::Tile)), "{width}");
        screen.tap_on_map(-0.5, -0.5);
        assert_eq!(spotlight(&screen), None);
    }
}

#[test]
fn tab_goes_from_a_question_through_its_choices_to_its_answer() {
    let mut screen = EguiHarness::new(1280.0, 800.0);
    screen.send(TakePicture::AsNewScene);
    screen.ask(Action::Click, "+  Ask a question");
    for words in ["Which?", "This", "That", "Because"] {
        screen.type_text(words);
        screen.press(&[], Some(egui::Key::Tab));
    }
    let question = screen.app.editor().draft.scenes[0].question.clone().unwrap();
    assert_eq!((question.ask.text(), question.answer.text()), ("Which?", "Because"));
    assert_eq!(question.choices, ["This", "That"]);
}

#[test]
fn ctrl_is_whatever_key_means_it() {
    let mut screen = EguiHarness::new(1280.0, 720.0);
    // Ctrl that is mapped to Caps Lock is no modifier.
    screen.press(&[(KeyCode::ControlLeft, Meaning::CapsLock), letter(KeyCode::KeyD, "D")], None);
    screen.app.until("a pause", |app| !app.get::<Player>().is_busy());
    let attempts = screen.app.timeline().now().attempts();
    assert_eq!(screen.app.timeline().shown(), 1);

    screen.press(&[(KeyCode::CapsLock, Meaning::Control), letter(KeyCode::KeyS, "s")], None);
    assert_ne!(*screen.app.get::<Prompt>(), Prompt::Nothing);
    assert_eq!(screen.app.timeline().now().attempts(), attempts);
}

#[test]
fn esc_leaves_a_text_field_before_it_drops_the_selection() {
    let mut screen = EguiHarness::new(1280.0, 720.0);
    screen.send(PlayCommand::Forward);
    screen.send(SelectCommand::NextDisc);
    screen.ask(Action::Click, "Exact values");
    screen.ask(Action::Focus, "Run number (seed)");
    for stays_selected in [true, false] {
        screen.press(&[(KeyCode::Escape, Meaning::Escape)], Some(egui::Key::Escape));
        assert_eq!(screen.app.get::<View>().look().selected.is_some(), stays_selected);
    }
}

#[test]
fn the_search_box_runs_a_command() {
    let mut screen = EguiHarness::new(1280.0, 720.0);
    screen.press(&[(KeyCode::ControlLeft, Meaning::Control), letter(KeyCode::KeyK, "k")], None);
    screen.frame(vec![egui::Event::Text("hexa".into())]);
    screen.press(&[(KeyCode::Enter, Meaning::Enter)], Some(egui::Key::Enter));
    assert_eq!((screen.app.timeline().parking().space(), screen.app.get::<Layout>().modal), (Space::HEXAGON, None));
}

#[test]
fn discs_are_parked_and_dragged_on_the_solid_and_a_drag_elsewhere_turns_it() {
    let mut screen = EguiHarness::new(1280.0, 720.0);
    screen.send(ViewCommand::panes(Panes::Solid));
    screen.send(EditCommand::Tool(Tool::Edit));
    let [from, to, bare] = [[0.1, 0.05], [0.4, -0.1], [-0.5, 0.0]].map(|[x, y]| Point::new(x, y, 1.0));
    let [from_at, to_at, bare_at] = [from, to, bare].map(|p| screen.on_solid(p));
    let mut drag = |from, to, wanted: Point| {
        for (at, pressed) in [(from, None), (from, Some(true)), (to, None), (to, None), (to, Some(false)), (to, None)] {
            screen.pointer(at, pressed);
        }
        assert!(matches!(screen.app.timeline().centres(), [only] if only.abs_diff_eq(wanted, 1e-4)));
        screen.app.get::<View>().look().clone()
    };
    assert_eq!(drag(from_at, from_at, from).selected, Some(Target::Disc(0)));
    assert!(drag(from_at, to_at, to).solid.turn.is_near_identity());
    assert!(!drag(bare_at, bare_at + 40.0, to).solid.turn.is_near_identity());
}

#[test]
fn the_walker_ends_as_its_region_says_and_then_the_window_rests() {
    // The gallery's scenes are in the order of the spaces.
    for (scene, end) in [(0, Homecoming::Home), (1, Homecoming::Mirrored), (2, Homecoming::Elsewhere)] {
        let mut screen = EguiHarness::new(1280.0, 720.0);
        screen.send(LessonCommand::Gallery(scene));
        screen.ask(Action::Click, "Walk round it");
        screen.app.until("the end of the walk", |app| !app.get::<Demonstrations>().is_playing());
        let look = screen.app.get::<View>().look();
        assert!(look.walk.is_some_and(|walk| walk.share == 1.0));
        assert_eq!(look.panes, if end == Homecoming::Elsewhere { Panes::Both } else { Panes::Region });
        assert_eq!(circuits(look, screen.app.timeline(), screen.app.get())[0].homecoming(), end);

        screen.send(DemonstrateCommand::ToggleLift);
        let revision = |screen: &EguiHarness| screen.app.get::<SolidOnShow>().get().unwrap().revision;
        let before = revision(&screen);
        screen.settle();
        assert_eq!(revision(&screen), before);
    }
}

#[test]
fn the_edges_of_the_rectangle_lead_to_all_five_gluings() {
    let mut screen = EguiHarness::new(1280.0, 720.0);
    screen.ask(Action::Click, "Rectangle");
    let steps = [
        ("Left and right edges: walls", "cylinder:5x2"),
        ("Top and bottom edges: walls", "torus:5x2"),
        ("Top and bottom edges: glued", "klein-bottle:2x5"),
        // The two pairs cannot both be twisted, so the second goes on to walls.
        ("Left and right edges: glued", "moebius:2x5"),
        ("Top and bottom edges: glued with a twist", "box:5x2"),
    ];
    for (edges, space) in steps {
        screen.ask(Action::Click, edges);
        assert_eq!(screen.app.timeline().parking().space().to_string(), space);
    }
    let discs = |screen: &EguiHarness| {
        let parking = screen.app.timeline().parking();
        parking.space().expected_discs(parking.radius())
    };
    let before = discs(&screen);
    screen.send(ShapeCommand::Size("640 x 480".into()));
    assert_eq!(screen.app.timeline().parking().space().to_string(), "box:640x480");
    assert!((discs(&screen) / before - 1.0).abs() < 1e-9);

    screen.send(EditCommand::Park(Point::new(0.0, 1.01, 1.0)));
    screen.send(EditCommand::Park(Point::new(0.0, 1.0, 1.0)));
    assert!(screen.app.timeline().parking().centres().eq([[320.0, 480.0, 1.0]]));
}

#[test]
fn a_number_field_refuses_what_could_be_thousands_and_says_why() {
    let mut screen = EguiHarness::new(1280.0, 720.0);
    let enter = |screen: &mut EguiHarness, name: &str, text: &str| {
        screen.ask(Action::Focus, name);
        text.chars().for_each(|letter| screen.frame(vec![egui::Event::Text(letter.into())]));
        screen.press(&[], Some(egui::Key::Enter));
    };
    let design = Design { scope: Scope::ThisSpace, ..default() };
    screen.send(ExperimentCommand::Design(design));
    screen.send(LayoutCommand::Show(Tab::Experiment));
    for (name, text, readings) in
        [("Last ratio", "12,500", "12.5 or 12500"), ("Number of ratios", "2,000", "2 or 2000")]
    {
        enter(&mut screen, name, text);
        assert!(screen.app.get::<Notices>().current().unwrap().text.contains(readings), "{name}");
        assert_eq!(screen.app.get::<Experiments>().design, design);
    }
    enter(&mut screen, "Last ratio", "12,5");
    assert_eq!(screen.app.get::<Experiments>().design.ratios[1], 12.5);

    screen.send(FileCommand::Type(Purpose::Export));
    enter(&mut screen, "Width", "3,000");
    let Prompt::Typing(request) = screen.app.get::<Prompt>() else { panic!("no dialog") };
    assert!(request.message.as_ref().unwrap().contains("3 or 3000"));
}

#[test]
fn the_extremes_tab_offers_larger_discs_and_says_where_the_bounds_meet() {
    let mut screen = EguiHarness::new(1280.0, 720.0);
    screen.send(StartCommand::Space(Space::SPHERE));
    screen.send(StartCommand::Ratio("40".into()));
    screen.ask(Action::Click, "Most");
    screen.ask(Action::Click, "Use larger discs");
    assert!(screen.says("Random: 0 discs so far"));

    screen.send(StartCommand::SizeRatio("1 + sqrt(2)".into()));
    screen.send(ShowEnding(Ending::Most));
    screen.app.until("the extremes", |app| !app.get::<Extremes>().is_busy());
    screen.settle();
    for words in ["Most: 4 discs", "Fewest: 4 discs", "every run ends with 4 discs", "6 discs would fit"] {
        assert!(screen.says(words), "{words}");
    }
    assert_eq!(screen.app.get::<Extremes>().on_show(screen.app.timeline()), Ending::Most);
    screen.assert_picture_is_clear();
}
