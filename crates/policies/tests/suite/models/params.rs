//! Reads a case's parameters from their text.

use std::str::FromStr;

use super::Case;

impl Case<'_> {
    pub(super) fn text(&self, name: &str) -> &str {
        let text = self.params.get(name);
        text.unwrap_or_else(|| panic!("parameter {name} is missing"))
    }

    pub(super) fn number<T: FromStr>(&self, name: &str) -> T {
        parse(self.text(name))
    }

    /// A number, or `unlimited`.
    pub(super) fn limit(&self, name: &str) -> usize {
        match self.text(name) {
            "unlimited" => usize::MAX,
            number => parse(number),
        }
    }

    /// A percentage of the buffer, or a count that may exceed it.
    pub(super) fn amount(&self, name: &str) -> usize {
        match self.text(name).strip_suffix('%') {
            Some(percent) => self.size * parse::<usize>(percent) / 100,
            None => self.number(name),
        }
    }

    /// A percentage of the buffer, or a count that is capped at its size.
    pub(super) fn part(&self, name: &str) -> usize {
        self.amount(name).min(self.size)
    }
}

fn parse<T: FromStr>(text: &str) -> T {
    text.parse().unwrap_or_else(|_| panic!("{text} is not the kind of number expected"))
}
