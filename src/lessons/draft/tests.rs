//! A draft says what went into it, whatever that was.

use proptest::prelude::*;

use super::*;
use crate::{
    Parking,
    checker::seeded,
    figure::Look,
    lessons::{OnShow, Thing},
    spec::tests::assert_same_look,
};

fn set_up(scene: &Scene) -> (Parking, Look) {
    let parking = scene.parking().unwrap();
    let look = scene.look(&parking).unwrap();
    (parking, look)
}

fn on_show<'a>(scene: &Scene, parking: &'a Parking, look: &'a Look) -> OnShow<'a> {
    let (shown, is_complete, stage) = (parking.len(), parking.has_ended(), parking.now().stage());
    OnShow { parking, shown, is_complete, stage, survey: None, look, pace: scene.pace() }
}

fn built_in(name: &str, scene: usize) -> (DraftScene, Scene) {
    let own = Draft::of(&Lesson::open(name).unwrap()).unwrap().scenes.remove(scene - 1);
    let scene = own.scene().unwrap();
    (own, scene)
}

#[test]
fn every_built_in_lesson_comes_out_of_a_draft_key_for_key() {
    let keys = |text: &str| text.parse::<Table>().unwrap();
    let files = [include_str!("../../../tests/data/v3/lesson.toml")];
    for text in Lesson::built_in().iter().map(|lesson| &*lesson.text).chain(files) {
        let draft = Draft::read(text).unwrap();
        // The file of version 3 has a backslash that it does not need.
        assert_eq!(keys(&draft.text()), keys(&text.replace(r"one\]", "one]")));
        assert_eq!(Draft::read(&draft.text()).unwrap(), draft);
    }
}

#[test]
fn lessons_of_earlier_versions_come_out_with_the_same_scenes() {
    let rare =
        "title = 'T'\n[[scene]]\ntext = 'f[x](y)'\nratio = 2\nn_coarse = 0\nrun_to = 'end'\nexpect = { discs = 3 }";
    let backslash = "version = 2\ntitle = 'T'\n[[scene]]\ntext = 'a \\[b] \\\\ [c\\](discs)'";
    let files =
        [include_str!("../../../tests/data/v1/lesson.toml"), include_str!("../../../tests/data/v2/lesson.toml")];
    for text in files.into_iter().chain([rare, backslash]) {
        let old = Lesson::checked(text).unwrap();
        let new = Draft::of(&old).unwrap().lesson().unwrap();
        assert_eq!(old.scenes().len(), new.scenes().len());
        for (old, new) in old.scenes().zip(new.scenes()) {
            let [(discs, look), (new_discs, new_look)] = [old, new].map(set_up);
            assert!(discs.placed().eq(new_discs.placed()) && look == new_look, "{}", old.text);
            assert_eq!((old.prose(&old.text), &old.show_me), (new.prose(&new.text), &new.show_me));
            assert_eq!((&old.expect, old.labels().unwrap()), (&new.expect, new.labels().unwrap()));
        }
    }
}

#[test]
fn taking_a_scenes_own_picture_changes_no_key_and_a_new_view_leaves_its_discs_as_written() {
    let (own, scene) = built_in("rare-three", 4);
    let (parking, look) = set_up(&scene);
    let mut retaken = own.clone();
    retaken.take_picture(&on_show(&scene, &parking, &look)).unwrap();
    assert_eq!(retaken, own);

    let closer = Look { zoom: 2.0, ..look };
    retaken.take_picture(&on_show(&scene, &parking, &closer)).unwrap();
    assert_same_look(&set_up(&retaken.scene().unwrap()).1, &closer, "zoom");
    Arc::make_mut(&mut retaken.keys).remove("zoom");
    assert_eq!(retaken, own);
}

#[test]
fn other_discs_take_away_what_is_false_and_leave_the_rest() {
    // The scene claims two discs, and four at the end. Its text is tied to the second disc and to two labels, among other things.
    let (mut own, scene) = built_in("rare-three", 2);
    let (parking, look) = set_up(&scene);
    own.take_picture(&on_show(&scene, &parking.up_to(1), &look)).unwrap();
    assert_eq!(writing::inline(&own.keys["expect"]), "{ ends_with = [4, 4] }");
    assert!(!own.keys.contains_key("then") && !own.is_recorded() && own.task.is_some());
    let things = |own: &DraftScene| own.text.ties().iter().map(|tie| tie.thing.to_string()).collect::<Vec<_>>();
    assert_eq!(things(&own), ["regions", "label 1", "label 2", "count"]);

    let sphere = Parking::new(Space::SPHERE, 0.3, 1).unwrap();
    own.take_picture(&on_show(&scene, &sphere, &look)).unwrap();
    assert!(things(&own) == ["regions", "count"] && own.labels.is_empty() && !own.keys.contains_key("expect"));
    Draft { scenes: vec![own], ..Draft::default() }.lesson().unwrap();

    let (mut own, scene) = built_in("always-four", 4);
    own.take_picture(&on_show(&scene, &sphere, &look)).unwrap();
    assert!(own.keys.contains_key("statistics") && !own.keys.contains_key("expect"));
}

#[test]
fn removing_a_label_or_a_choice_renumbers_what_refers_to_the_later_ones() {
    let mut draft = Draft::of(&Lesson::open("rare-three").unwrap()).unwrap();
    draft.change(1, Change::RemoveLabel(0));
    assert!(draft.scenes[1].text.written().contains("from cusp to [cusp](label 1)"));

    let right = |draft: &Draft| draft.scenes[5].question.as_ref().unwrap().right;
    draft.change(5, Change::RemoveChoice(0));
    assert_eq!(right(&draft), Some(0));
    draft.change(5, Change::RemoveChoice(0));
    assert_eq!(right(&draft), None);
}

#[test]
fn what_is_blank_stays_in_the_draft_and_out_of_the_lesson() {
    let mut draft = Draft { scenes: vec![DraftScene::default(); 2], ..Draft::default() };
    let choice = Change::Type { field: Field::Choice(1), text: "Yes".into(), caret: 3 };
    for (scene, change) in [
        (0, Change::AddQuestion),
        (0, Change::AddTry),
        (1, Change::AddQuestion),
        (1, choice),
        (1, Change::Right(Some(1))),
    ] {
        draft.change(scene, change);
    }
    assert_eq!(Draft::read(&draft.text()).unwrap(), draft);
    let lesson = draft.lesson().unwrap();
    let [first, second] = lesson.scenes().collect::<Vec<_>>()[..] else { panic!("two scenes") };
    assert!(lesson.title == UNTITLED && first.ask.is_none() && first.task.is_none());
    assert_eq!((&second.choices[..], second.right()), (&["Yes".to_owned()][..], Some(0)));

    Arc::make_mut(&mut draft.scenes[1].keys).insert("zoom".into(), 0.into());
    assert!(draft.lesson().unwrap_err().to_string().starts_with("Scene 2: the zoom"));
}

/// These pieces make texts that could be taken for TOML or for ties.
fn awkward_text() -> impl Strategy<Value = String> {
    #[rustfmt::skip]
    let pieces = [
        "\"", "\"\"\"", "'", "'''", "\\", "[", "]", "](", ")", "(discs)", "\n", "\r", "\t", "\0", " ", "#", "=", "A", "Space = ",
        "[[scene]]", "\u{416}", "\u{5713}", "\u{5d0}", "\u{1f600}", "\u{fffd}", "\u{feff}", "\u{7f}",
    ];
    prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..10).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(seeded(300))]
    #[test]
    fn any_text_stays_that_text(before in awkward_text(), tied in awkward_text(), after in awkward_text()) {
        let text = format!("X{before}{tied}{after}");
        let words = 1 + before.len()..1 + before.len() + tied.len();
        let mut draft = Draft { scenes: vec![DraftScene::default()], ..Draft::default() };
        let label = crate::lessons::Label { text: String::new(), at: crate::geometry::ORIGIN, to: None, centre: None };
        draft.change(0, Change::AddLabel { label, space: Space::SQUARE, zoom: 1.0 });
        draft.change(0, Change::AddQuestion);
        use Field::*;
        for field in [LessonTitle, Summary, Title, Text, Ask, Choice(0), Answer, Try, Label(0)] {
            draft.change(0, Change::Type { field, text: text.clone(), caret: text.len() });
            draft.change(0, Change::Tie { field, words: words.clone(), thing: Some(Thing::Label(0)) });
        }
        prop_assert_eq!(Draft::read(&draft.text()).unwrap().text(), draft.text());

        let lesson = draft.lesson().unwrap();
        let scene = lesson.scenes().next().unwrap();
        prop_assert_eq!([&scene.title, &scene.choices[0], &scene.labels().unwrap()[0].text], [&text; 3]);
        prop_assert_eq!(&lesson.title, text.trim());
        prop_assert_eq!(&Prose::parse(&scene.text, VERSION).unwrap(), &draft.scenes[0].text);
    }

    #[test]
    fn any_typing_leaves_the_ties_in_order_and_on_whole_letters(texts in prop::collection::vec((awkward_text(), 0..30usize), 1..6)) {
        let mut prose = Prose::parse("[A](tile)\u{416}[ ](discs)[\"'](arcs)=", VERSION).unwrap();
        for (piece, caret) in texts {
            let (head, tail) = prose.text().split_at(prose.text().floor_char_boundary(caret));
            prose.retype(&format!("{head}{piece}{}", tail.chars().skip(caret % 3).collect::<String>()), caret);
            prop_assert_eq!(prose.spans().iter().map(|span| span.0).collect::<String>(), prose.text());
        }
    }
}
