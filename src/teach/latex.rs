//! Sections as a LaTeX document that needs only the base installation. No character of the program is a command.

use super::Section;
use super::code::{Class, Code, Line, Piece};

/// How many characters of code fit on a line of the page.
pub const WIDTH: usize = 92;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{color}
\definecolor{continuation}{rgb}{0,0.35,0.7}
\definecolor{redex}{rgb}{0.8,0.1,0.1}
\definecolor{pending}{rgb}{0.5,0.1,0.6}
\newcommand{\cont}[1]{\textcolor{continuation}{#1}}
\newcommand{\redex}[1]{\textcolor{redex}{#1}}
\newcommand{\pending}[1]{\textcolor{pending}{#1}}
\newcommand{\focus}[1]{\underline{\smash{#1}\vphantom{(}}}
\newcommand{\codeline}[1]{\hbox{\small\ttfamily\strut#1}}
\newcommand{\heading}[1]{\bigskip\pagebreak[2]\hbox{\ttfamily\strut#1}\nopagebreak\hrule\nopagebreak\smallskip}
\begin{document}
\noindent Colours: \cont{continuations}, \redex{administrative redexes}.\par
";

pub fn document(sections: &[Section]) -> String {
    let mut text: String = PREAMBLE.to_owned();
    let mut add = |command: &str, code: &Code| {
        text.extend(code.cut_to(WIDTH).iter().map(|line| format!("\\{command}{{{}}}\n", pieces(line))));
    };
    for section in sections {
        add("heading", &Code::plain(&section.title));
        add("codeline", &section.code);
        section.notes.iter().for_each(|note| add("codeline", &Code::paragraph(note, WIDTH)));
    }
    text + "\\end{document}\n"
}

fn pieces(line: &Line) -> String {
    let piece = |Piece { text, look }: &Piece| {
        let text: String = text.chars().map(character).collect();
        let coloured: String = match look.class {
            Class::Plain | Class::Keyword => text,
            Class::Continuation => format!("\\cont{{{text}}}"),
            Class::Redex => format!("\\redex{{{text}}}"),
            Class::Pending => format!("\\pending{{{text}}}"),
        };
        if look.focus { format!("\\focus{{{coloured}}}") } else { coloured }
    };
    line.iter().map(piece).collect()
}

/// One character, for the typewriter font.
fn character(character: char) -> String {
    let command: &str = match character {
        ' ' => "~",
        '\'' => r"\symbol{13}",
        '`' => r"\symbol{18}",
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' => {
            return format!("\\symbol{{{}}}", character as u32);
        }
        '⟦' => r"$[\![$",
        '⟧' => r"$]\!]$",
        '▷' => r"$\triangleright$",
        'λ' => r"$\lambda$",
        'Ψ' => r"$\Psi$",
        'β' => r"$\beta$",
        '…' => r"$\ldots$",
        'Ð' | 'Þ' | 'ð' | 'þ' | '×' | '÷' => return code_point(character),
        '!'..='~' | 'À'..='ÿ' => return character.to_string(),
        _ => return code_point(character),
    };
    command.to_owned()
}

/// What the base fonts lack is written as Scheme's escape for it.
fn code_point(character: char) -> String {
    format!("\\symbol{{92}}x{:x};", character as u32)
}
