//! A table of text, for the page, a CSV file and the terminal.

use std::fmt;
use std::path::Path;

use anyhow::Result;

pub struct Table {
    name: &'static str,
    pub title: String,
    /// The header first.
    pub rows: Vec<Vec<String>>,
    /// For the page, below the table.
    pub note: String,
    pub is_headline: bool,
}

impl Table {
    /// The columns' names are separated by `|`.
    pub fn new(
        name: &'static str,
        title: impl Into<String>,
        columns: &str,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Self {
        let rows =
            [columns.split('|').map(String::from).collect()].into_iter().chain(rows).collect();
        Self { name, title: title.into(), rows, note: String::new(), is_headline: false }
    }

    pub fn noted(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    pub fn headline(self) -> Self {
        Self { is_headline: true, ..self }
    }

    pub fn write_csv(&self, folder: &Path) -> Result<()> {
        let mut writer = csv::Writer::from_path(folder.join(format!("{}.csv", self.name)))?;
        self.rows.iter().try_for_each(|row| writer.write_record(row))?;
        Ok(writer.flush()?)
    }
}

impl fmt::Display for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let width = |column: usize| {
            self.rows.iter().map(|row| row[column].chars().count() + 2).max().unwrap_or(0)
        };
        writeln!(formatter, "{}", self.title)?;
        self.rows.iter().try_for_each(|row| {
            let line: String = row
                .iter()
                .enumerate()
                .map(|(column, cell)| format!("{cell:0$}", width(column)))
                .collect();
            writeln!(formatter, "{}", line.trim_end())
        })
    }
}

/// A first cell, then groups of cells.
pub fn row(first: impl ToString, rest: impl IntoIterator<Item = Vec<String>>) -> Vec<String> {
    [first.to_string()].into_iter().chain(rest.into_iter().flatten()).collect()
}
