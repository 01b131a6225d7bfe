//! Pieces of HTML. Every text from the user goes through [`escape`].

pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

/// Puts each slot's markup in place of its `{{name}}`. A `<section>` with an empty slot is left out.
pub fn fill(template: &str, slots: &[(&str, String)]) -> String {
    let filled = |part: &str| {
        let mut pieces = part.split("{{");
        let mut text = pieces.next()?.to_owned();
        for piece in pieces {
            let (name, rest) = piece.split_once("}}").expect("the template closes every slot");
            let markup = slots.iter().find(|(own, _)| *own == name).map_or("", |(_, own)| own);
            if markup.is_empty() && part.contains("</section>") {
                return None;
            }
            text.extend([markup, rest]);
        }
        Some(text)
    };
    template.split_inclusive("<section>").filter_map(filled).collect()
}

/// A word too long for a column may break anywhere.
fn heading(title: &str) -> String {
    let is_long = title.split(' ').any(|word| word.chars().count() > 12);
    format!("<th{}>{}</th>", if is_long { " class=long" } else { "" }, escape(title))
}

/// `columns` and each row's title are plain text; its cells are markup.
pub fn table(
    columns: impl IntoIterator<Item = impl AsRef<str>>,
    rows: impl IntoIterator<Item = (String, String)>,
) -> String {
    let head: String = columns.into_iter().map(|title| heading(title.as_ref())).collect();
    let head = if head.is_empty() { head } else { format!("<tr><th></th>{head}</tr>\n") };
    let row = |(title, cells): (String, String)| format!("<tr>{}{cells}</tr>\n", heading(&title));
    let body: String = rows.into_iter().map(row).collect();
    if body.is_empty() {
        body
    } else {
        format!("<div class=scroll><table>\n{head}{body}</table></div>\n")
    }
}

pub fn details(summary: &str, is_open: bool, body: &str) -> String {
    let open = if is_open { " open" } else { "" };
    format!("<details{open}><summary>{}</summary>\n{body}</details>\n", escape(summary))
}

/// A cell with a smaller line below its value.
pub fn two_lines(value: &str, below: &str) -> String {
    format!("<td>{value}<small>{below}</small></td>")
}
