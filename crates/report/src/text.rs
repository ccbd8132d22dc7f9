//! Keeps users' text as text, in each format that has no escaping of its own here.

/// Without control characters, which could drive a terminal or break XML.
pub fn plain(text: &str) -> String {
    let harmless = |c: char| match c {
        '\t' | '\n' | '\r' => ' ',
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    text.chars().map(harmless).collect()
}

pub(crate) fn markdown(text: &str) -> String {
    let escape = |c: char| match c {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => format!("\\{c}"),
        c => c.to_string(),
    };
    plain(text).chars().map(escape).collect()
}

pub(crate) fn latex(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        '±' => r"$\pm$".into(),
        // Braces keep these from forming ligatures, or passing for an argument of the line before.
        '[' | ']' | '*' | '`' => format!("{{{c}}}"),
        ' '..='~' | 'À'..='ÿ' => c.to_string(),
        // pdfLaTeX stops at a character that its fonts lack.
        c => format!("{{[}}U+{:04X}{{]}}", u32::from(c)),
    };
    plain(text).chars().map(escape).collect::<String>().replace("--", "-{}-{}")
}

/// A leading apostrophe stops a spreadsheet from running the cell as a formula.
pub(crate) fn spreadsheet(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula { format!("'{text}") } else { text.into() }
}

/// Letters, digits and single hyphens, for a file name.
pub(crate) fn slug(text: &str) -> String {
    let words: Vec<_> =
        text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let slug: String = words.join("-").to_lowercase().chars().take(60).collect();
    if slug.is_empty() { "trace".into() } else { slug }
}

/// A generous guess at the width of `text` in a sans-serif font, in ems.
pub(crate) fn width(text: &str) -> f64 {
    let of = |c: char| match c {
        'i' | 'j' | 'l' | 'f' | 't' | 'r' | ' ' | '.' | ',' | ':' | '-' | '(' | ')' | '/' => 0.4,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 1.0,
        'A'..='Z' | '=' | '<' | '>' | '+' | '&' | '#' => 0.8,
        ' '..='~' => 0.63,
        _ => 1.05,
    };
    text.chars().map(of).sum()
}

/// `text`, with its middle left out if it is wider than `ems`.
pub(crate) fn fit(text: &str, ems: f64) -> String {
    let text = plain(text);
    if width(&text) <= ems {
        return text;
    }
    let chars: Vec<char> = text.chars().collect();
    let ends = |kept: usize| {
        chars[..kept].iter().chain(&['…']).chain(&chars[chars.len() - kept..]).collect::<String>()
    };
    let fitting = (0..=chars.len() / 2).map(ends).take_while(|short| width(short) <= ems);
    fitting.last().unwrap_or_default()
}
