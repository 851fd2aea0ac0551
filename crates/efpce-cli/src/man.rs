//! `efpce man`.

use std::io::{self, Write};

use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

/// One page, with a section for each command.
pub(crate) fn page(whole: clap::Command, out: &mut dyn Write) -> io::Result<()> {
    let mut root = whole.disable_help_subcommand(true);
    root.build();
    let man = Man::new(root.clone());
    man.render_title(out)?;
    man.render_name_section(out)?;
    section(out, "DESCRIPTION", &mut root)?;
    for command in root.get_subcommands_mut() {
        section(out, &format!("EFPCE {}", command.get_name().to_uppercase()), command)?;
    }
    Ok(())
}

fn section(out: &mut dyn Write, heading: &str, command: &mut clap::Command) -> io::Result<()> {
    let mut roff = Roff::new();
    roff.control("SH", [heading]).control("nf", []);
    for line in command.clone().term_width(72).render_long_help().to_string().lines() {
        roff.text([roman(line)]);
    }
    roff.control("fi", []).to_writer(out)
}
