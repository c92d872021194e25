//! `holescan figures`.

use crate::{status, terminal};
use holescan::figures::Subject;
use holescan::{Error, Result};
use std::path::PathBuf;
use std::process::ExitCode;

/// Redraw the paper's five experiments, with sequential added, as pictures and CSV
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The experiments to draw [default: all]
    #[arg(value_name = "FIGURE")]
    subjects: Vec<Subject>,
    /// The folder to write into
    #[arg(long, value_name = "FOLDER", default_value = "figures")]
    out: PathBuf,
    /// Write SVG in place of PNG
    #[arg(long)]
    svg: bool,
    /// Trials behind each simulated point
    #[arg(long, value_name = "N", default_value_t = 4000)]
    trials: u64,
    /// The source of all randomness
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Print the paths written as one JSON object
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    std::fs::create_dir_all(&args.out)
        .map_err(Error::io(format!("cannot make the folder {}", args.out.display())))?;
    let subjects = if args.subjects.is_empty() { Subject::ALL } else { &args.subjects };
    let mut written = Vec::new();
    for (number, subject) in (1..).zip(subjects) {
        status::working(format!("working out {} ({number} of {})", subject.name(), subjects.len()));
        let figure = subject.work_out(args.trials, args.seed)?;
        let path = |extension| args.out.join(subject.name()).with_extension(extension);
        let (picture, table) = (path(if args.svg { "svg" } else { "png" }), path("csv"));
        figure.draw(&picture)?;
        figure.write_csv(&table)?;
        for path in [picture, table].map(|path| path.display().to_string()) {
            if !args.json {
                terminal::print(&path)?;
            }
            written.push(path);
        }
    }
    if args.json {
        terminal::print_json(&serde_json::json!({ "files": written }))?;
    }
    Ok(ExitCode::SUCCESS)
}
