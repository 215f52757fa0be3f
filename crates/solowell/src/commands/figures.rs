//! `figures`: a report's figures as PDF, PNG or SVG, at any width and in grey.

use crate::config::WrongCall;
use crate::console::Console;
use crate::folder::{Manifest, replace_file};
use crate::parquet;
use anyhow::{Context, Result, bail, ensure};
use clap::{Args, ValueEnum};
use solowell_ingest::Cell;
use solowell_numerics::tasks::map_tasks;
use solowell_report::{Drawing, FigureWidth};
use std::fs;
use std::path::Path;

/// A format to which a figure can be converted.
#[derive(Clone, Copy, ValueEnum)]
pub enum FigureFormat {
    /// Vector graphics, for LaTeX
    Pdf,
    /// An image of 384 dots to the inch
    Png,
    /// Vector graphics, for a page or a word processor
    Svg,
}

/// How figures are to be drawn.
#[derive(Args, Clone, Copy, Default)]
pub struct FigureStyle {
    /// Lay each figure out again for this width, such as 85mm, 8.5cm, 3.3in or 240pt
    #[arg(long, value_name = "LENGTH")]
    pub width: Option<FigureWidth>,
    /// Draw in grey, with series that differ by dash, marker or shade
    #[arg(long, alias = "gray")]
    pub grey: bool,
}

impl FigureStyle {
    /// Restores a figure from the contents of its `layout` and its `table`. A report of an earlier
    /// release has no layouts.
    pub fn drawing(self, layout: Option<&[u8]>, table: &[u8]) -> Result<Drawing> {
        let layout = layout.context(
            "an earlier release wrote this figure, without what is needed to draw it again; write \
             the report again with this one",
        )?;
        let drawing = points_in(table).and_then(|points| Drawing::restore(layout, &points));
        let drawing = drawing.context("the figure's files are damaged; write the report again")?;
        Ok(if self.grey {
            drawing.in_grey()
        } else {
            drawing
        })
    }

    /// The figure whose files are `stem` but for their extensions, as SVG.
    fn svg(self, stem: &Path) -> Result<String> {
        if self.width.is_none() && !self.grey {
            return Ok(fs::read_to_string(stem.with_extension("svg"))?);
        }
        let layout = fs::read(stem.with_extension("json")).ok();
        let table = fs::read(stem.with_extension("parquet"))?;
        Ok(self.drawing(layout.as_deref(), &table)?.svg(self.width))
    }
}

/// The x, y and z of each row of a figure's table.
fn points_in(table: &[u8]) -> Option<Vec<[f64; 3]>> {
    let columns = parquet::columns(table).ok()?;
    let [_, _, x, y, z] = &columns[..] else {
        return None;
    };
    let number = |column: &[Cell], row: usize| match column.get(row) {
        Some(&Cell::Number(number)) => number,
        _ => f64::NAN,
    };
    Some(
        (1..x.len())
            .map(|row| [x, y, z].map(|column| number(column, row)))
            .collect(),
    )
}

impl FigureFormat {
    fn extension(self) -> &'static str {
        match self {
            Self::Pdf => "pdf",
            Self::Png => "png",
            Self::Svg => "svg",
        }
    }

    /// Converts a figure to this format, with a warning if no font has some of its characters.
    #[cfg(feature = "figures")]
    pub fn convert(self, svg: &str) -> Result<(Vec<u8>, Option<String>)> {
        let converted = match self {
            Self::Pdf => solowell_export::pdf(svg)?,
            Self::Png => solowell_export::png(svg)?,
            Self::Svg => return Ok((svg.into(), None)),
        };
        let missing: Vec<String> = converted
            .missing
            .iter()
            .map(|&letter| format!("{letter} (U+{:04X})", u32::from(letter)))
            .collect();
        let warning = (!missing.is_empty()).then(|| {
            format!(
                "no font on this system has {}, so those are drawn as boxes; install one that has \
                 them, such as a Noto font, or use the SVG",
                missing.join(", ")
            )
        });
        Ok((converted.bytes, warning))
    }

    /// Says how to get a build that can convert figures.
    #[cfg(not(feature = "figures"))]
    pub fn convert(self, _svg: &str) -> Result<(Vec<u8>, Option<String>)> {
        bail!("this solowell was built without its `figures` feature; build it with that feature")
    }
}

/// Converts the figures with these `names`, or else all, from the report in `folder` into `out`.
pub(crate) fn figures(
    folder: &Path,
    names: &[String],
    format: FigureFormat,
    style: FigureStyle,
    out: &Path,
) -> Result<()> {
    let manifest = Manifest::read(folder).with_context(|| {
        format!(
            "there is no report in {}; name the folder that `reproduce` wrote",
            folder.display()
        )
    })?;
    let known: Vec<&str> = manifest
        .files
        .keys()
        .filter_map(|path| path.strip_prefix("figures/")?.strip_suffix(".svg"))
        .collect();
    ensure!(
        !known.is_empty(),
        "the folder {} has no figures; write them with `reproduce` or `report`",
        folder.display()
    );
    if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
        bail!(WrongCall(format!(
            "there is no figure {name:?}; choose among {}",
            known.join(", ")
        )));
    }
    let own_folder = folder.join("figures");
    if matches!(format, FigureFormat::Svg)
        && same_file::is_same_file(out, own_folder).unwrap_or(false)
    {
        bail!(WrongCall(
            "that would replace the report's own figures; choose another folder with --out"
                .to_owned()
        ));
    }
    let chosen = if names.is_empty() {
        known
    } else {
        names.iter().map(String::as_str).collect()
    };
    let console = Console::new(false);
    let converted = map_tasks(&console, "figures", chosen.len(), |index| {
        let source = folder
            .join("figures")
            .join(format!("{}.svg", chosen[index]));
        let convert = || format.convert(&style.svg(&source)?);
        convert().with_context(|| source.display().to_string())
    });
    let converted = converted.into_iter().collect::<Result<Vec<_>>>()?;
    for (name, (bytes, warning)) in chosen.iter().zip(converted) {
        if let Some(warning) = warning {
            console.warn(format!("{name}: {warning}"));
        }
        let target = out.join(format!("{name}.{}", format.extension()));
        fs::create_dir_all(out)
            .and_then(|()| replace_file(&target, &bytes))
            .with_context(|| {
                format!(
                    "cannot write {}, and any earlier file is untouched; close it if it is open, \
                     free some space, or choose another folder with --out",
                    target.display()
                )
            })?;
        console.say(format!("Wrote {}", target.display()));
    }
    Ok(())
}
