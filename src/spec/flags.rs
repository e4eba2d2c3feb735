//! Turns any description into its flags and back. The names come from the description's own fields.

use clap::{Args, Command, FromArgMatches};

use crate::error::{Result, bad_input};

fn command<Spec: Args>() -> Command {
    Spec::augment_args(Command::new("discpark").no_binary_name(true).disable_help_flag(true))
}

/// Reads a description from flags, one word to an item, as the command line would.
pub(crate) fn from_flags<Spec: Args>(words: &[impl AsRef<str>]) -> Result<Spec> {
    read(command::<Spec>(), words.iter().map(AsRef::as_ref))
}

/// Reads a description from the name of one flag and its values. Any of those may start with a minus sign.
#[cfg(feature = "gui")]
pub(crate) fn from_verb<Spec: Args>(verb: &str, values: &[&str]) -> Result<Spec> {
    let command = command::<Spec>().mut_args(|flag| {
        let takes_values = flag.get_action().takes_values();
        flag.allow_hyphen_values(takes_values)
    });
    read(command, [&[format!("--{verb}").as_str()], values].concat())
}

fn read<'a, Spec: FromArgMatches>(command: Command, words: impl IntoIterator<Item = &'a str>) -> Result<Spec> {
    let matches = command.try_get_matches_from(words);
    matches.and_then(|matches| Spec::from_arg_matches(&matches)).map_err(|error| {
        // The cause is clap's first paragraph. The rest is about a command line's usage.
        let message = error.to_string();
        let cause = message.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        bad_input!("{}", cause.split_whitespace().collect::<Vec<_>>().join(" "))
    })
}

/// Lists the keys that a file may give for a description.
#[cfg(any(feature = "gui", test))]
pub(crate) fn keys<Spec: Default + serde::Serialize>() -> Vec<String> {
    let fields = serde_json::to_value(Spec::default()).unwrap_or_default();
    fields.as_object().into_iter().flat_map(|fields| fields.keys().cloned()).collect()
}

/// Writes the flags that [`from_flags`] reads as this description.
#[cfg(any(feature = "gui", test))]
pub(crate) fn to_flags<Spec: Args + serde::Serialize>(spec: &Spec) -> Vec<String> {
    use serde_json::Value;

    fn words(value: &Value) -> Vec<String> {
        match value {
            Value::Array(items) => items.iter().flat_map(words).collect(),
            Value::String(text) => text.split_whitespace().map(String::from).collect(),
            // A number gets no exponent, since clap would take -1e-5 for a flag.
            Value::Number(number) if number.is_f64() => number.as_f64().iter().map(f64::to_string).collect(),
            Value::Number(number) => vec![number.to_string()],
            _ => Vec::new(),
        }
    }

    let fields = serde_json::to_value(spec).unwrap_or_default();
    let mut flags = Vec::new();
    for flag in command::<Spec>().get_arguments() {
        let value = &fields[flag.get_id().as_str()];
        let mut words = words(value);
        if let Some(delimiter) = flag.get_value_delimiter().filter(|_| !words.is_empty()) {
            words = vec![words.join(&delimiter.to_string())];
        }
        if *value == true || !words.is_empty() {
            flags.extend(flag.get_long().map(|name| format!("--{name}")));
            flags.extend(words);
        }
    }
    flags
}
