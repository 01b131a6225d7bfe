//! Text for the manual.

const WIDTH: usize = 100;

/// The text in lines of the manual's width, and then an empty line.
pub fn paragraph(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < WIDTH => {
                *line += &format!(" {word}");
            }
            _ => lines.push(word.into()),
        }
    }
    lines.join("\n") + "\n\n"
}

/// A table, and then an empty line.
pub fn table<const N: usize>(headings: [&str; N], rows: &[[String; N]]) -> String {
    let line = |cells: &[String; N]| {
        format!("| {} |\n", cells.each_ref().map(|cell| cell.replace('|', "\\|")).join(" | "))
    };
    let body: String = rows.iter().map(line).collect();
    format!("{}|{}\n{body}\n", line(&headings.map(String::from)), "---|".repeat(N))
}
