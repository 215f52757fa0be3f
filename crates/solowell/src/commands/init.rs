//! `init`: a commented config to edit.

use crate::console::Console;
use crate::folder::sync;
use anyhow::{Context, Result, anyhow, bail};
use solowell_study::shipped;
use std::fs::File;
use std::io::Write;
use std::path::Path;

pub(crate) fn init(path: &Path) -> Result<()> {
    let paper = shipped::config("paper").context("the paper's config is not built in")?;
    let settings = paper
        .lines()
        .skip_while(|line| line.starts_with('#'))
        .map(|line| format!("{line}\n"))
        .collect::<String>();
    let heading = "# A study of your own, starting from the paper's settings. Any key may be left \
                   out.\n# Run it with `solowell reproduce THIS_FILE`.\n";
    let mut file = File::create_new(path).map_err(|error| {
        anyhow!(
            "cannot create {} ({error}); choose another name",
            path.display()
        )
    })?;
    if let Err(error) = file
        .write_all(format!("{heading}{settings}").as_bytes())
        .and_then(|()| sync(&file))
    {
        drop(file);
        // A part of the file would block the next attempt. If it cannot be removed, the first error
        // still matters most.
        let _ = std::fs::remove_file(path);
        bail!(
            "cannot write {} ({error}); free some space, or choose another folder",
            path.display()
        );
    }
    Console::new(false).say(format!(
        "Wrote {0}. Edit it, then run: solowell reproduce {0}",
        path.display()
    ));
    Ok(())
}
