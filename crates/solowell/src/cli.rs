//! The arguments, and the exit status.

use crate::commands::{self, FigureFormat, FigureStyle, Options};
use crate::config::{PanelFlags, WrongCall};
use crate::console::Console;
use anyhow::Result;
use clap::{Args, CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use solowell_study::Stage;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  solowell reproduce                                the paper, into reports/paper
  solowell reproduce pre-2020 germany               shipped configs, by name
  solowell list --data gdp.xlsx                     the series in a file
  solowell evidence --data gdp.xlsx --column GDP    the answer for your own series, and no more
  solowell reproduce --data gdp.xlsx --column GDP   the whole report on it
  solowell figures reports/paper answer             a figure as PDF, for your own paper
  solowell reproduce --series GDPC1 --from 1984Q1   a download from FRED
  solowell reproduce --set model.sigma=0.05         any config key
  solowell reproduce --check                        is the saved report still what the code gives?
  solowell compare paper postwar my-study.toml      several runs on one page
  solowell panel                                    22 countries, or with --data, every series in \
                        a file
  solowell panel --expanding 2000Q1 --every 4       what would have been known at the time
  solowell reproduce --country FRA                  one of those countries, in full
  solowell init my-study.toml                       a commented config to edit

Shipped configs: paper, pre-2020, postwar, great-moderation, hp-trend, industrial-production,
germany, spain, japan, extended, fred-example, policy, asymmetric, linked, expectations, stimulus.
In a checkout, `cargo xtask` stands for `solowell`.
Exit status: 0 on success, 1 for a failed run or check, 2 for a wrong call.";

/// Reproduces, tests and extends a stochastic Solow model of business cycles (arXiv:2606.17946).
#[derive(Parser)]
#[command(name = "solowell", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run every stage that a config asks for, and write its report
    #[command(after_help = EXAMPLES)]
    Reproduce {
        /// Config files or shipped names [default: paper]
        configs: Vec<PathBuf>,
        /// Change nothing: rebuild, and name what differs from the saved report
        #[arg(long)]
        check: bool,
        #[command(flatten)]
        options: Options,
    },
    /// Say whether a series has two regimes, and nothing else; it writes a folder only with --out
    Evidence {
        /// A config file or shipped name [default: paper]
        config: Option<PathBuf>,
        /// Print the result as JSON, for a program
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        options: Options,
    },
    /// Print the series in a file, each with the --column that selects it
    List {
        /// The file
        #[arg(long, value_name = "FILE")]
        data: PathBuf,
        /// Only the series with this name, or with these words in their names
        #[arg(long, value_name = "NAME")]
        column: Option<String>,
        /// List each series divided by this one, such as population
        #[arg(long, value_name = "COLUMN")]
        per: Option<String>,
        /// Print the list as JSON, for a program
        #[arg(long)]
        json: bool,
    },
    /// Read the series, and say what was understood
    Ingest(OneStage),
    /// Remove the trend, and reconstruct the states
    Detrend(OneStage),
    /// Fit the model
    Estimate(OneStage),
    /// Simulate the model at the config's parameters, and at the fitted ones
    Simulate(OneStage),
    /// Compare the models of output, test one regime against two, and measure the uncertainty
    Infer(OneStage),
    /// Write the figures, tables and pages from the earlier stages' files
    Report(OneStage),
    /// Run several configs, and set them side by side
    Compare {
        /// Config files or shipped names [default: the nine offline studies]
        configs: Vec<PathBuf>,
        /// Change nothing: rebuild, and name what differs from the saved comparison
        #[arg(long)]
        check: bool,
        #[command(flatten)]
        options: Options,
    },
    /// Compare the models for every series in a file, or for windows of one [default: 22 embedded countries]
    Panel {
        /// A config file or shipped name, for the priors, the noise and the saving rule
        config: Option<PathBuf>,
        /// Change nothing: rebuild, and name what differs from the saved page
        #[arg(long)]
        check: bool,
        /// Print the result as JSON, for a program
        #[arg(long, conflicts_with = "check")]
        json: bool,
        #[command(flatten)]
        members: PanelFlags,
        #[command(flatten)]
        options: Options,
    },
    /// Convert a report's figures to PDF, PNG or SVG, at any width and in grey
    Figures {
        /// The report's folder
        #[arg(default_value = "reports/paper")]
        folder: PathBuf,
        /// The figures, such as answer or well [default: all]
        names: Vec<String>,
        /// The format to write
        #[arg(long, value_enum, default_value = "pdf")]
        format: FigureFormat,
        #[command(flatten)]
        style: FigureStyle,
        /// The folder for the converted figures, in which files of the same names are replaced
        #[arg(long, value_name = "DIR", default_value = "figures")]
        out: PathBuf,
    },
    /// Print a script that completes commands and flags in your shell
    Completions {
        /// Your shell
        shell: Shell,
    },
    /// Write a commented config
    Init {
        /// Where to write it; an existing file is left alone
        #[arg(default_value = "solowell.toml")]
        file: PathBuf,
    },
}

#[derive(Args)]
struct OneStage {
    /// A config file or shipped name [default: paper]
    config: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

/// Runs the command line. The first argument is the program's name.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> ExitCode {
    let outcome = match Cli::try_parse_from(arguments) {
        Ok(cli) => dispatch(cli.command),
        Err(error) if error.use_stderr() => {
            // If stderr fails, there is nowhere left to say so.
            let _ = error.print();
            return ExitCode::from(2);
        }
        Err(help) => {
            Console::note_outcome(help.print());
            Ok(())
        }
    };
    outcome.and(Console::require_nothing_lost()).map_or_else(
        |error| {
            Console::error(&error);
            ExitCode::from(if error.is::<WrongCall>() { 2 } else { 1 })
        },
        |()| ExitCode::SUCCESS,
    )
}

fn dispatch(command: Command) -> Result<()> {
    let stage = |stage: Stage, OneStage { config, options }: OneStage| {
        options.apply(|console| commands::one_stage(stage, config.as_deref(), &options, console))
    };
    match command {
        Command::Reproduce {
            configs,
            check,
            options,
        } => options.apply(|console| commands::reproduce(&configs, check, &options, console)),
        Command::Compare {
            configs,
            check,
            options,
        } => options.apply(|console| commands::compare(&configs, check, &options, console)),
        Command::Panel {
            config,
            check,
            json,
            members,
            mut options,
        } => {
            options.overrides.add(members);
            options.apply_for(json, |console| {
                commands::panel(config.as_deref(), check, json, &options, console)
            })
        }
        Command::Evidence {
            config,
            json,
            options,
        } => options.apply_for(json, |console| {
            commands::evidence(config.as_deref(), json, &options, console)
        }),
        Command::List {
            data,
            column,
            per,
            json,
        } => commands::list(&data, column, per, json),
        Command::Figures {
            folder,
            names,
            format,
            style,
            out,
        } => commands::figures(&folder, &names, format, style, &out),
        Command::Completions { shell } => {
            print_completions(shell);
            Ok(())
        }
        Command::Init { file } => commands::init(&file),
        Command::Ingest(arguments) => stage(Stage::Ingest, arguments),
        Command::Detrend(arguments) => stage(Stage::Detrend, arguments),
        Command::Estimate(arguments) => stage(Stage::Estimate, arguments),
        Command::Simulate(arguments) => stage(Stage::Simulate, arguments),
        Command::Infer(arguments) => stage(Stage::Infer, arguments),
        Command::Report(OneStage { config, options }) => {
            options.apply(|console| commands::report(config.as_deref(), &options, console))
        }
    }
}

fn print_completions(shell: Shell) {
    // The generator would panic on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "solowell", &mut script);
    Console::new(false).say(String::from_utf8_lossy(&script));
}
