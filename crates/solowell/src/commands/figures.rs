//! `figures`: a report's figures as PDF or PNG.

use crate::config::WrongCall;
use crate::console::Console;
use crate::folder::{Manifest, replace_file};
use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use solowell_numerics::tasks::map_tasks;
use std::fs;
use std::path::Path;

/// A format to which a figure can be converted.
#[derive(Clone, Copy, ValueEnum)]
pub enum FigureFormat {
    /// Vector graphics, for LaTeX
    Pdf,
    /// An image of 384 dots to the inch
    Png,
}

impl FigureFormat {
    fn extension(self) -> &'static str {
        match self {
            Self::Pdf => "pdf",
            Self::Png => "png",
        }
    }

    /// Converts a figure to this format, with a warning if no font has some of its characters.
    #[cfg(feature = "figures")]
    pub fn convert(self, svg: &str) -> Result<(Vec<u8>, Option<String>)> {
        let converted = match self {
            Self::Pdf => solowell_export::pdf(svg)?,
            Self::Png => solowell_export::png(svg)?,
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
        let convert = || format.convert(&fs::read_to_string(&source)?);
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
                    "cannot write {}, and any earlier file is untouched; close it if it is open, free \
 some space, or choose another folder with --out",
                    target.display()
                )
            })?;
        console.say(format!("Wrote {}", target.display()));
    }
    Ok(())
}
