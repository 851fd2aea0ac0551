//! Spells the library's options as flags.
//!
//! The library names an option in backticks, alone or with its value: "`maximize` needs
//! `method = columns`". A label may look just the same, so only the library's own words are respelled.

/// The options that have a flag of the same name.
const OPTIONS: [&str; 15] = [
    "at_least",
    "at_most",
    "implement",
    "maximin",
    "concept",
    "conditions",
    "epsilon",
    "fallback",
    "gain",
    "json",
    "maximize",
    "method",
    "players",
    "tolerance",
    "trembles",
];

/// A usage message that is about options starts with one. What it then says of the input, where
/// labels may stand, follows ", but ". Any other message is all about the input.
pub(crate) fn in_usage(message: &str) -> String {
    if !message.starts_with('`') {
        return message.into();
    }
    let (rule, input) = message.split_at(message.find(", but ").unwrap_or(message.len()));
    as_flags(rule) + input
}

/// A route that gives up may end by suggesting an option, which stays in backticks to be copied.
pub(crate) fn in_suggestion(message: &str) -> String {
    if let Some((reason, rest)) = message.rsplit_once("; try `")
        && let Some((name, Some(value))) = rest.strip_suffix('`').and_then(option)
    {
        return format!("{reason}; try `--{name} {value}`");
    }
    message.into()
}

/// An error about a table may say how one matrix can be read. One that does quotes no label.
pub(crate) fn in_table_error(cause: &str) -> String {
    if cause.contains('"') {
        return cause.into();
    }
    cause.replace("`zero_sum`", "--zero-sum").replace("`symmetric`", "--symmetric")
}

/// `text`, in which nothing is a user's, with each option as its flag.
pub(crate) fn as_flags(text: &str) -> String {
    let mut spelled = String::new();
    let mut last_name = "";
    for (index, piece) in text.split('`').enumerate() {
        if index % 2 == 0 {
            spelled += piece;
            continue;
        }
        let Some((name, value)) = option(piece) else {
            spelled += &format!("`{piece}`");
            continue;
        };
        let is_alternative = name == last_name && spelled.ends_with(" or ");
        spelled += &match value {
            Some(value) if is_alternative => value.into(),
            Some(value) => format!("--{name} {value}"),
            None => format!("--{}", name.replace('_', "-")),
        };
        last_name = name;
    }
    spelled
}

/// The name and the value in `name` or `name = value`, if there is such an option.
fn option(quoted: &str) -> Option<(&str, Option<&str>)> {
    let (name, value) = match quoted.split_once(" = ") {
        Some((name, value)) => (name, Some(value)),
        None => (quoted, None),
    };
    OPTIONS.contains(&name).then_some((name, value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_become_flags() {
        assert_eq!(
            in_usage("`maximize` needs `method = auto` or `method = columns`, not `perfect`"),
            "--maximize needs --method auto or columns, not `perfect`"
        );
        assert_eq!(in_suggestion("no luck; try `method = auto`"), "no luck; try `--method auto`");
    }

    #[test]
    fn labels_stay_as_they_are() {
        let about_trembles = "the bounds at infoset `epsilon` of `gain` sum to 2";
        assert_eq!(in_usage(about_trembles), about_trembles);
        assert_eq!(in_suggestion(about_trembles), about_trembles);
        assert_eq!(
            in_usage("`maximize` takes a player, but none is called `epsilon`, but `gain`"),
            "--maximize takes a player, but none is called `epsilon`, but `gain`"
        );
    }
}
