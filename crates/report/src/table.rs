//! A table of text, and its terminal and Markdown forms.

use comfy_table::{CellAlignment, presets};
use serde::Serialize;

use crate::text::{markdown, plain};

/// A titled table. The first columns hold words and the rest numbers.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Table {
    pub(crate) title: String,
    /// A line break in a heading is kept on a terminal.
    pub(crate) headings: Vec<String>,
    /// For each column.
    pub(crate) is_numeric: Vec<bool>,
    pub(crate) rows: Vec<Vec<String>>,
    pub(crate) notes: Vec<String>,
}

impl Table {
    /// A table with no columns yet.
    pub fn new(title: &str) -> Self {
        Self { title: plain(title), ..Self::default() }
    }

    /// Adds left-aligned columns.
    pub fn words(self, headings: &[&str]) -> Self {
        self.columns(headings, false)
    }

    /// Adds right-aligned columns.
    pub fn numbers(self, headings: &[&str]) -> Self {
        self.columns(headings, true)
    }

    /// Adds a line under the table.
    pub fn note(mut self, note: &str) -> Self {
        self.notes.push(plain(note));
        self
    }

    /// Adds a row.
    pub fn push(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().map(|cell| plain(&cell)).collect());
    }

    /// For a terminal or a text file.
    pub fn terminal(&self) -> String {
        let mut table = comfy_table::Table::new();
        table
            .load_preset(presets::NOTHING)
            .set_style(comfy_table::TableComponent::HeaderLines, '-');
        table.set_header(&self.headings).add_rows(&self.rows);
        for (at, (column, &is_numeric)) in table.column_iter_mut().zip(&self.is_numeric).enumerate()
        {
            column.set_padding((if at == 0 { 0 } else { 2 }, 0));
            column.set_cell_alignment(if is_numeric {
                CellAlignment::Right
            } else {
                CellAlignment::Left
            });
        }
        let lines =
            [self.title.clone(), table.trim_fmt()].into_iter().chain(self.notes.iter().cloned());
        lines.filter(|line| !line.is_empty()).map(|line| line + "\n").collect()
    }

    /// Under a heading of the second level.
    pub fn markdown(&self) -> String {
        let line = |cells: &[String]| {
            format!(
                "| {} |\n",
                cells.iter().map(|cell| markdown(cell)).collect::<Vec<_>>().join(" | ")
            )
        };
        let rule: String = self
            .is_numeric
            .iter()
            .map(|&is_numeric| if is_numeric { "---:|" } else { "---|" })
            .collect();
        let rows: String = self.rows.iter().map(|row| line(row)).collect();
        let notes: String =
            self.notes.iter().map(|note| format!("\n{}\n", markdown(note))).collect();
        format!("## {}\n\n{}|{rule}\n{rows}{notes}", markdown(&self.title), line(&self.headings))
    }

    fn columns(mut self, headings: &[&str], is_numeric: bool) -> Self {
        self.headings.extend(headings.iter().map(|&heading| heading.to_owned()));
        self.is_numeric.resize(self.headings.len(), is_numeric);
        self
    }
}
