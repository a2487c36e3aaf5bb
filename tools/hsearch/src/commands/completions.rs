//! `hsearch completions`

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;

use crate::Verdict;
use crate::output::print;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hsearch completions bash > ~/.local/share/bash-completion/completions/hsearch"
)]
pub(crate) struct Arguments {
    /// The shell
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Arguments {
    pub(crate) fn run(&self) -> Result<Verdict> {
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut crate::Arguments::command(),
            "hsearch",
            &mut script,
        );
        print(&String::from_utf8(script)?)?;
        Ok(Verdict::Success)
    }
}
