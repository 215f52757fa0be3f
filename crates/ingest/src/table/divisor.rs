//! Dividing a series by another of the same file, such as output by population.

use super::catalogue::{Catalogue, SeriesId};
use super::names::normal;
use super::selectors::{SEE_ALL, quoted, selector_list};
use super::view::SeriesView;
use crate::entries::{Column, Entry, Value};
use crate::{Period, Result, Selection, excerpt, refuse};
use std::collections::BTreeMap;

/// The series that have the name in [`Selection::per`]. A long table has one for each economy.
pub(super) struct Divisors<'a> {
    catalogue: &'a Catalogue<'a>,
    selection: &'a Selection,
    /// The name as the user gave it, quoted for a message.
    label: String,
    names: Vec<String>,
    ids: Vec<SeriesId>,
}

impl<'a> Divisors<'a> {
    /// Finds the divisors. There are none if the selection asks for none.
    pub fn of(catalogue: &'a Catalogue<'a>, selection: &'a Selection) -> Result<Self> {
        let wanted = selection.per.as_deref().unwrap_or_default();
        let mut divisors = Self {
            catalogue,
            selection,
            label: quoted(&excerpt(wanted, 60)),
            names: catalogue.names_in(wanted),
            ids: Vec::new(),
        };
        if selection.per.is_none() {
            return Ok(divisors);
        }
        if !divisors.names.is_empty() {
            divisors.ids = catalogue.matching(&divisors.names);
        }
        divisors.ids.sort_unstable();
        if divisors.ids.is_empty() {
            refuse!(
                "no column of numbers is named {}, so there is nothing to divide by; give --per \
                 one of {}. {SEE_ALL}",
                divisors.label,
                selector_list(catalogue, &catalogue.preferred(catalogue.matching(&[])))
            );
        }
        Ok(divisors)
    }

    /// Those of `ids` that are not themselves divisors. It is an error if none is left.
    pub fn others_among(&self, mut ids: Vec<SeriesId>) -> Result<Vec<SeriesId>> {
        ids.retain(|id| self.ids.binary_search(id).is_err());
        if ids.is_empty() && !self.ids.is_empty() {
            refuse!(
                "{} would be divided by itself; name output with --column, and the divisor with --per",
                self.label
            );
        }
        Ok(ids)
    }

    /// Divides `column`, which was read from the series `id`, by its own divisor.
    pub fn divide(&self, id: SeriesId, mut column: Column) -> Result<Column> {
        if self.ids.is_empty() {
            return Ok(column);
        }
        let divisor = self.catalogue.view(self.own_divisor(id, &column.name)?);
        let found = divisor.entries(self.selection);
        let by_period = self.by_period(found.entries, &column)?;
        let (Some((&first, _)), Some((&last, _))) =
            (by_period.first_key_value(), by_period.last_key_value())
        else {
            refuse!(
                "the divisor {} has no number for {}; fill it in",
                self.label,
                column.name
            );
        };
        let mut is_trimmed = false;
        for entry in &mut column.entries {
            let Some(level) = entry.value.number() else {
                continue;
            };
            let fault = |what: &str| {
                Value::Undivided(format!(
                    "the divisor {} {what} for {}",
                    self.label, entry.period
                ))
            };
            entry.value = match by_period.get(&entry.period) {
                Some(&Value::Number(divisor)) if divisor > 0.0 && (level / divisor).is_finite() => {
                    Value::Number(level / divisor)
                }
                Some(Value::Number(divisor)) => fault(&format!("is {divisor}")),
                Some(_) => fault("is repeated or is no number"),
                None if (first..=last).contains(&entry.period) => fault("is missing"),
                None => {
                    is_trimmed = true;
                    Value::Missing
                }
            };
        }
        if is_trimmed {
            column.notes.push(format!(
                "The divisor {} is missing outside {first} to {last}.",
                self.label
            ));
        }
        column.warnings.extend(found.warning);
        column
            .warnings
            .extend(self.warning_of_a_cut(&column.entries));
        column.name = format!(
            "{} per {}",
            column.name,
            excerpt(&self.names.join(", "), 60)
        );
        Ok(column)
    }

    /// The values that a divisor has. Its frequency must be that of `column`.
    fn by_period(&self, entries: Vec<Entry>, column: &Column) -> Result<BTreeMap<Period, Value>> {
        let frequency = |entries: &[Entry]| entries.first().map(|entry| entry.period.frequency());
        if let (Some(own), Some(wanted)) = (frequency(&entries), frequency(&column.entries))
            && own != wanted
        {
            refuse!(
                "the divisor {} is {own}, but {} is {wanted}; give it a value for each {}",
                self.label,
                column.name,
                wanted.unit()
            );
        }
        let mut by_period = BTreeMap::new();
        for entry in entries
            .into_iter()
            .filter(|entry| entry.value != Value::Missing)
        {
            by_period
                .entry(entry.period)
                .and_modify(|repeated| *repeated = Value::Unreadable(String::new()))
                .or_insert(entry.value);
        }
        Ok(by_period)
    }

    /// A panel keeps a series' longest unbroken run, and so would pass over a bad divisor in silence.
    fn warning_of_a_cut(&self, entries: &[Entry]) -> Option<String> {
        let selected = entries
            .iter()
            .filter(|entry| self.selection.longest_run && self.selection.holds(entry.period));
        let mut causes = selected.filter_map(|entry| match &entry.value {
            Value::Undivided(cause) => Some(cause),
            _ => None,
        });
        Some(format!(
            "The series is cut to its longest unbroken run, since {}.",
            causes.next()?
        ))
    }

    /// The divisor that has the most names in common with the series `id`.
    fn own_divisor(&self, id: SeriesId, name: &str) -> Result<SeriesId> {
        let beside =
            |other: &SeriesId| (other.table_index, other.group) == (id.table_index, id.group);
        let start = self
            .ids
            .partition_point(|other| (other.table_index, other.group) < (id.table_index, id.group));
        let in_same_rows = &self.ids[start..start + self.ids[start..].partition_point(beside)];
        let candidates = if in_same_rows.is_empty() {
            &self.ids
        } else {
            in_same_rows
        };

        let own_names = names_of(&self.catalogue.view(id));
        let mut best = Vec::new();
        let mut most_shared = 0;
        for &candidate in candidates {
            let view = self.catalogue.view(candidate);
            if self.is_of_another_economy(&view, &own_names) {
                continue;
            }
            let shared = names_of(&view)
                .iter()
                .filter(|name| own_names.contains(name))
                .count();
            if shared > most_shared {
                best.clear();
                most_shared = shared;
            }
            if shared == most_shared {
                best.push(candidate);
            }
        }
        match best[..] {
            [only] => Ok(only),
            [] => refuse!(
                "the file has no divisor {} for {name}; add its rows",
                self.label
            ),
            _ => refuse!(
                "no one divisor {} belongs to {name}: it could be {}; give --per one of them",
                self.label,
                selector_list(self.catalogue, &best)
            ),
        }
    }

    /// Whether a candidate is told apart by a name that is neither the series' nor the divisor's.
    /// Otherwise a country without a divisor could get another's.
    fn is_of_another_economy(&self, candidate: &SeriesView, own_names: &[String]) -> bool {
        let is_asked = |name: &str| self.names.iter().any(|asked| normal(asked) == normal(name));
        let is_foreign = |name: &&String| !own_names.contains(&normal(name));
        let asked_labels = candidate
            .group
            .labels
            .iter()
            .filter(|label| is_asked(label))
            .count();
        let foreign_keys = candidate.group.keys.iter().filter(is_foreign).count();
        let about = &candidate.block.table.about;
        let is_table_asked = about
            .sheet
            .iter()
            .chain(&about.titles)
            .any(|name| is_asked(name));
        let is_column_chosen_by_name = asked_labels > 0 || is_table_asked;
        let has_foreign_column = self.ids.len() > 1
            && candidate
                .numbers
                .name
                .iter()
                .any(|name| is_foreign(&name) && !is_asked(name));
        foreign_keys > asked_labels || (is_column_chosen_by_name && has_foreign_column)
    }
}

/// A series' labels and headings, and its table's names.
fn names_of(view: &SeriesView) -> Vec<String> {
    let about = &view.block.table.about;
    let of_table = about.sheet.iter().chain(&about.titles).map(String::as_str);
    view.details()
        .into_iter()
        .chain(of_table)
        .map(normal)
        .collect()
}
