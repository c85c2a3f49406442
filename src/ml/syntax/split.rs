//! Cuts a file of ML into its top-level declarations without parsing them.
//!
//! A declaration starts with its keyword in column 0, and so does each `and` that continues one.

/// One `fun`, `val`, `datatype`, `exception` or `type`, or one `and` of a group.
#[derive(Clone, Copy, Debug)]
pub struct Chunk<'a> {
    pub file: &'a str,
    /// Of the keyword, from 1.
    pub line: usize,
    /// For an `and`, the keyword of its group.
    pub keyword: &'a str,
    /// The word after the keyword.
    pub name: &'a str,
    /// The comment that ends on the line above.
    pub comment: Option<&'a str>,
    pub text: &'a str,
}

const KEYWORDS: [&str; 6] = ["fun", "val", "and", "datatype", "exception", "type"];

pub fn is_letter(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_' || character == '\''
}

fn first_word(text: &str) -> &str {
    &text[..text.find(|character| !is_letter(character)).unwrap_or(text.len())]
}

/// The length of the comment with which `text` starts.
fn comment_length(text: &str) -> usize {
    let bytes: &[u8] = text.as_bytes();
    let (mut depth, mut at): (usize, usize) = (1, 2);
    while depth > 0 && at < bytes.len() {
        (depth, at) = match &bytes[at..] {
            [b'(', b'*', ..] => (depth + 1, at + 2),
            [b'*', b')', ..] => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    at
}

pub fn split<'a>(file: &'a str, text: &'a str) -> Vec<Chunk<'a>> {
    let mut chunks: Vec<Chunk> = Vec::new();
    let mut comment: std::ops::Range<usize> = 0..0;
    let (mut start, mut end): (usize, usize) = (0, 0);
    for (index, line) in text.split_inclusive('\n').enumerate() {
        let at: usize = end;
        end += line.len();
        if at < comment.end || line.trim_ascii_start().is_empty() {
            continue;
        }
        let word: &str = first_word(line);
        if line.starts_with("(*") {
            comment = at..at + comment_length(&text[at..]);
        } else if KEYWORDS.contains(&word) {
            start = at;
            let above: bool = !comment.is_empty() && matches!(&text[comment.end..at], "\n" | "\r\n");
            chunks.push(Chunk {
                file,
                line: index + 1,
                keyword: chunks.last().filter(|_| word == "and").map_or(word, |group| group.keyword),
                name: first_word(text[at + word.len()..].trim_ascii_start()),
                comment: above.then(|| &text[comment.clone()]),
                text: line.trim_ascii_end(),
            });
        } else if let Some(chunk) = chunks.last_mut() {
            chunk.text = text[start..end].trim_ascii_end();
        }
    }
    chunks
}
